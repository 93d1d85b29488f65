{{ config(materialized='view') }}

-- One row per scenario, location, year and age of mother.
select
    scenario,
    location_id,
    year,
    unnest(range(10, 55))::integer as age,
    unnest(births_by_mother) as births,
    unnest(exposure_female[11:55]) as exposure,
    unnest(asfr) as asfr
from {{ ref('int_location_years') }}
where births_female is not null
