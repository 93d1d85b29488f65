-- One row per benchmark, sex and age group. Between two 1 Januaries each age is interpolated.
with populations as (
    {% for sex in ["female", "male"] %}
        select
            location_id,
            year,
            '{{ sex }}' as sex,
            population_{{ sex }} as people
        from {{ ref('int_country_years') }}
        where scenario = 'medium'
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
),

benchmarks as (
    select
        chosen.*,
        chosen.time_start + chosen.time_span / 2 as reference_date,
        chosen.age_start + 1 as first_position,
        coalesce(chosen.age_start + chosen.age_span, 131) as last_position
    from {{ ref('int_observations_chosen') }} as chosen
    semi join {{ ref('locations') }} as locations on chosen.location_id = locations.location_id
    where chosen.component = 'population'
)

select
    benchmarks.location_id,
    benchmarks.reference_date,
    benchmarks.sex,
    benchmarks.age_start::integer as age,
    benchmarks.age_span::integer as age_span,
    benchmarks.series_id,
    benchmarks.reported_value as reported,
    benchmarks.value as adjusted,
    (1 - benchmarks.reference_date % 1)
    * list_sum(opening.people[benchmarks.first_position:benchmarks.last_position])
    + (benchmarks.reference_date % 1)
    * list_sum(closing.people[benchmarks.first_position:benchmarks.last_position]) as reconstructed
from benchmarks
left join populations as opening
    on
        benchmarks.location_id = opening.location_id and benchmarks.sex = opening.sex
        and floor(benchmarks.reference_date)::integer = opening.year
left join populations as closing
    on
        benchmarks.location_id = closing.location_id and benchmarks.sex = closing.sex
        and ceil(benchmarks.reference_date)::integer = closing.year
order by benchmarks.location_id, benchmarks.reference_date, benchmarks.sex, age
