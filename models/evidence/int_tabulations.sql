-- One row per series, date and sex: one column of a published table.
-- Tabulations with the same age groups share a layout, so ages are sorted out once per layout.
select
    observations.series_key,
    observations.time_start,
    observations.time_span,
    observations.sex,
    bit_xor(hash(observations.age_start, observations.age_span))
    filter (observations.age_start is not null) as layout_id,
    max(observations.value)
    filter (observations.age_start is null and not observations.is_age_unknown) as all_ages_value,
    max(observations.value) filter (observations.is_age_unknown) as unknown_age_value
from {{ ref('stg_observations') }} as observations
semi join {{ ref('int_series_screened') }} as series
    on observations.series_key = series.series_key and series.exclusion is null
        and series.preference is not null
where observations.trajectory is null
group by all
