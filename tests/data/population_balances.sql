-- Next year's population is this year's, plus births, less deaths, plus net migration.
-- A hundredth of a person is far above the rounding of doubles, even for the world.
select concat_ws(', ', scenario, location_id, year) as problem
from {{ ref('indicators') }}
where
    not coalesce(
        abs(population_1_january + births - deaths + net_migration - population_31_december) <= 0.01,
        false
    )
union all
{{ fail_if_empty(ref('indicators')) }}
