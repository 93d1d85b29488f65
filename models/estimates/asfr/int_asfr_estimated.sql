-- One row per country with observed rates, year before base_year and five-year age group.
with estimates as (
    select
        age,
        unnest(estimates, recursive := true)
    from {{ ref('int_asfr_fitted') }}
)

select
    location_id,
    year,
    age,
    asfr,
    lower_95,
    lower_80,
    upper_80,
    upper_95,
    method
from estimates
order by location_id, year, age
