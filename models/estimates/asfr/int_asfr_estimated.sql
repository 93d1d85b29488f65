-- One row per country with observed rates, year before base_year and five-year age group.
with estimates as (
    select
        age,
        unnest(estimates) as estimate
    from {{ ref('int_asfr_fitted') }}
)

select
    estimate['location_id'] as location_id,
    estimate['year'] as year,
    age,
    estimate['asfr'] as asfr,
    estimate['lower_95'] as lower_95,
    estimate['lower_80'] as lower_80,
    estimate['upper_80'] as upper_80,
    estimate['upper_95'] as upper_95,
    estimate['method'] as method
from estimates
order by location_id, year, age
