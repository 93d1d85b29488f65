-- The bounds of every interval are finite and in order, and every location and year has some.
select concat_ws(', ', indicator, location_id, year, sex, age) as problem
from {{ ref('intervals') }}
where
    (
        lower_95 <= lower_80 and lower_80 <= median and median <= upper_80 and upper_80 <= upper_95
        and isfinite(lower_95 + upper_95)
    ) is not true
union all
select concat_ws(', ', 'none for', expected.location_id, expected.year) as problem
from {{ ref('indicators') }} as expected
semi join {{ ref('settings') }} as settings
    on expected.year >= settings.base_year and settings.assumptions = 'model' and settings.trajectories > 0
anti join {{ ref('intervals') }} as intervals
    on expected.location_id = intervals.location_id and expected.year = intervals.year
union all
{{ fail_if_empty(ref('indicators')) }}
