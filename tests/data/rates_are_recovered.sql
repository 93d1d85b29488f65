-- The assumed rates times the exposure give back each country's deaths and births.
-- Dot products check every age at once; 1e-9 allows for the order of summation.
with assumed as (
    select
        location_id,
        year,
        mx_female,
        mx_male
    from {{ ref('int_mortality_estimated') }}
    union all
    select
        location_id,
        year,
        mx_female,
        mx_male
    from {{ ref('int_rates_projected') }}
),

country_years as (
    select
        years.*,
        if(scenarios.mortality = 'constant', settings.base_year, years.year) as mortality_year
    from {{ ref('int_country_years') }} as years
    inner join {{ ref('scenarios') }} as scenarios on years.scenario = scenarios.scenario
    cross join {{ ref('settings') }} as settings
    where years.births_female is not null
)

select concat_ws(', ', years.scenario, years.location_id, years.year) as problem
from country_years as years
left join assumed on years.location_id = assumed.location_id and years.mortality_year = assumed.year
where
    (
        abs(list_dot_product(years.asfr, years.exposure_female[11:55]) - years.births_female - years.births_male)
        <= 1e-9 * (1 + years.births_female + years.births_male)
    ) is not true
    {% for sex in ["female", "male"] %}
        or (
            abs(list_dot_product(assumed.mx_{{ sex }}, years.exposure_{{ sex }}) - list_sum(years.deaths_{{ sex }}))
            <= 1e-9 * (1 + list_sum(years.deaths_{{ sex }}))
        ) is not true
    {% endfor %}
union all
{{ fail_if_empty('country_years') }}
