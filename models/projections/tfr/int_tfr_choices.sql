-- One row per country: whether it informs the world's parameters, and how its phases are to be found.
{% set smallest_population = 90000 %}

with countries as (
    select
        location_id,
        bool_or(observed_span_years > 0) as has_observations
    from {{ ref('int_tfr_history') }}
    group by location_id
),

sizes as (
    select
        people.location_id,
        list_sum(people.population_female) + list_sum(people.population_male) as population
    from {{ ref('int_countries_reconstructed') }} as people
    inner join {{ ref('settings') }} as settings on people.year = settings.base_year
),

-- The report's list of phase III is a judgement on its own estimates, and on no others.
on_wpp2022 as (
    select tables.location_id
    from {{ ref('int_tabulations_screened') }} as tables
    semi join {{ ref('int_years_contested') }} as years
        on tables.table_id = years.table_id and years.outranked_by is null
    cross join {{ ref('settings') }} as settings
    where tables.component = 'fertility_level' and settings.base_year = 2022
    group by tables.location_id
    having bool_and(tables.source = 'WPP' and tables.edition is not distinct from 2022)
),

decided as (
    select
        location_id,
        any_value(value) filter (choice = 'phase2_start') as phase2_start,
        any_value(value) filter (choice = 'phase3_start') as phase3_start
    from {{ ref('stg_methods') }}
    group by location_id
)

select
    countries.location_id,
    sizes.population >= {{ smallest_population }} and countries.has_observations as informs_world,
    coalesce(decided.phase2_start, 'detect') as phase2_start,
    case
        when decided.phase3_start is not null then decided.phase3_start
        when on_wpp2022.location_id is null then 'detect'
        when listed.location_id is not null then 'listed'
        -- The list does not speak of small countries.
        when sizes.population >= {{ smallest_population }} then 'unlisted'
        else 'detect'
    end as phase3_start
from countries
inner join sizes on countries.location_id = sizes.location_id
left join on_wpp2022 on countries.location_id = on_wpp2022.location_id
left join decided on countries.location_id = decided.location_id
left join {{ ref('wpp2022_phase3_countries') }} as listed on countries.location_id = listed.location_id
