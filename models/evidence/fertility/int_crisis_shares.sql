-- One row per country with raw evidence and year with deaths from conflict or disaster: their share of the population.
with by_sex as (
    select
        series.location_id,
        series.series_id,
        series.source,
        series.edition,
        series.category,
        floor(observations.time_start + observations.time_span / 2)::integer as year,
        observations.sex,
        coalesce(
            sum(observations.value) filter (observations.age_start is null and not observations.is_age_unknown),
            sum(observations.value)
        ) as deaths
    from {{ ref('stg_series') }} as series
    inner join {{ ref('stg_observations') }} as observations on series.series_key = observations.series_key
    anti join {{ ref('stg_series_decisions') }} as decisions
        on series.series_id = decisions.series_id and decisions.action = 'exclude'
    where
        series.indicator = 'crisis_deaths' and series.subgroup is null and series.category is distinct from 'covid_19'
    group by all
),

by_source as (
    select
        location_id,
        year,
        category,
        coalesce(sum(deaths) filter (sex = 'both'), sum(deaths)) as deaths
    from by_sex
    group by location_id, year, category, source, edition
),

-- Two producers who count one kind of crisis count the same deaths.
by_category as (
    select
        location_id,
        year,
        max(deaths) as deaths
    from by_source
    group by location_id, year, category
)

select
    by_category.location_id,
    by_category.year,
    sum(by_category.deaths) / any_value(population.person_years) as crisis_share
from by_category
inner join {{ ref('int_fertility_denominators') }} as population
    on by_category.location_id = population.location_id and by_category.year = population.year
where population.age is null
group by by_category.location_id, by_category.year
