-- One row per country with observations and estimated year.
-- A decision sets the median and scales every draw with it (WPP 2022 methodology, footnote 12).
with adjusted as (
    select
        sampled.*,
        decided.value as decided_tfr,
        coalesce(decided.value / sampled.tfr, 1) as adjustment
    from {{ ref('int_tfr_sampled') }} as sampled
    left join {{ ref('stg_assumptions') }} as decided
        on sampled.location_id = decided.location_id and sampled.year = decided.year and decided.indicator = 'tfr'
)

select
    location_id,
    year,
    coalesce(decided_tfr, tfr) as tfr,
    lower_95 * adjustment as lower_95,
    lower_80 * adjustment as lower_80,
    upper_80 * adjustment as upper_80,
    upper_95 * adjustment as upper_95,
    if(decided_tfr is null, method, 'decided') as method,
    adjustment,
    list_transform(draws, lambda draw: draw * adjustment)::float[] as draws
from adjusted
order by location_id, year
