-- One row per indicator, location, projected year, sex and age: quantiles across the trajectories.
with bounds as (
    select
        {% for bound in ["lower_95", "lower_80", "median", "upper_80", "upper_95"] %}
            unnest({{ bound }}) as {{ bound }},
        {% endfor %}
        generate_subscripts(median, 1) as position,
        location_id,
        year
    from {{ ref('int_trajectories') }}
)

select
    measures.indicator,
    bounds.location_id,
    bounds.year,
    measures.sex,
    measures.age,
    bounds.* exclude (position, location_id, year)
from bounds
inner join {{ ref('int_interval_measures') }} as measures on bounds.position = measures.position
-- The year after end_year has a population, but no events.
where not isnan(bounds.median)
order by measures.indicator, bounds.location_id, bounds.year, measures.sex, measures.age
