{{ config(materialized='view') }}

-- One row per scenario, location, year, sex and age.
{% for sex in ["female", "male"] %}
    select
        scenario,
        location_id,
        year,
        '{{ sex }}' as sex,
        unnest(range(101))::integer as age,
        unnest({{ close_at_100("population_" ~ sex) }}) as population
    from {{ ref('int_location_years') }}
    {% if not loop.last %}union all{% endif %}
{% endfor %}
