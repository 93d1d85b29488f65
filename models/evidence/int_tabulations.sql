-- One row per series, date and sex: one column of a published table.
-- Tabulations with the same age groups share a layout, so ages are sorted out once per layout.
with competing as (
    select distinct
        series_key,
        is_count
    from {{ ref('int_series_screened') }}
    where exclusion is null and preference is not null
)

select
    observations.series_key,
    observations.time_start,
    observations.time_span,
    observations.sex,
    competing.is_count,
    bit_xor(hash(observations.age_start, observations.age_span, competing.is_count))
    filter (observations.age_start is not null) as layout_id,
    max(observations.value)
    filter (observations.age_start is null and not observations.is_age_unknown) as all_ages_value,
    max(observations.value) filter (observations.is_age_unknown) as unknown_age_value
from {{ ref('stg_observations') }} as observations
inner join competing on observations.series_key = competing.series_key
where observations.trajectory is null
group by all
