{{ config(materialized='view') }}

-- One row per scenario, selected country and year. The past appears once, under medium.
-- A scenario's last row holds only the population of 1 January.
select reconstructed.*
from {{ ref('int_countries_reconstructed') }} as reconstructed
semi join {{ ref('int_countries') }} as countries
    on reconstructed.location_id = countries.location_id and countries.is_selected
where
    reconstructed.deaths_female is not null
    or 'medium' not in (select scenarios.scenario from {{ ref('int_scenarios') }} as scenarios)
union all by name
select * from {{ ref('int_countries_projected') }}
