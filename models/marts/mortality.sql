{{ config(materialized='view') }}

-- One row per scenario, location, year, sex and age at death.
with by_age as (
    {% for sex in ["female", "male"] %}
        select
            scenario,
            location_id,
            year,
            '{{ sex }}' as sex,
            unnest(range(101))::integer as age,
            unnest({{ close_at_100("deaths_" ~ sex) }}) as deaths,
            unnest({{ close_at_100("exposure_" ~ sex) }}) as exposure,
            unnest(mx_{{ sex }}[1:101]) as assumed_mx
        from {{ ref('int_location_years') }}
        where births_female is not null
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
)

select
    * exclude (assumed_mx),
    coalesce(deaths / nullif(exposure, 0), assumed_mx) as mx
from by_age
