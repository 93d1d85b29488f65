{{ config(materialized='view') }}

-- One row per location, trajectory and year from base_year to end_year.
with paths as (
    select
        location_id,
        year,
        kept.population_1_january,
        fertility.tfr,
        mortality.e0_female,
        mortality.e0_male
    from {{ ref('int_trajectories') }} as kept
    inner join {{ ref('int_tfr_paths') }} as fertility using (location_id, year)
    inner join {{ ref('int_e0_paths') }} as mortality using (location_id, year)
    union all
    select
        location_id,
        year,
        population_1_january,
        tfr,
        e0_female,
        e0_male
    from {{ ref('int_trajectories') }}
    where tfr is not null and year <= (select settings.end_year from {{ ref('settings') }} as settings)
)

select
    location_id,
    generate_subscripts(population_1_january, 1)::integer as trajectory,
    year,
    unnest(population_1_january)::double as population_1_january,
    unnest(tfr)::double as tfr,
    unnest(e0_female)::double as e0_female,
    unnest(e0_male)::double as e0_male
from paths
