{{ config(materialized='view') }}

-- One row per scenario, location, year, sex and age at the end of the year.
{% for sex in ["female", "male"] %}
    select
        scenario,
        location_id,
        year,
        '{{ sex }}' as sex,
        unnest(range(101))::integer as age,
        unnest({{ close_at_100("migration_" ~ sex) }}) as net_migration
    from {{ ref('int_location_years') }}
    where births_female is not null
    {% if not loop.last %}union all{% endif %}
{% endfor %}
