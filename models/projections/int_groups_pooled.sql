{{ config(materialized='table_by_scenario') }}

-- One row per scenario, group and year, as int_country_years is for countries.
-- Pool first: averaging rates would weigh Tuvalu like India.
-- This is the largest step of a build. Grouping by one number is twice as fast as by three, so the
-- digits of `cell` are the location, the year (four) and the age (three).
-- depends_on: {{ ref('scenarios') }}
{% set events = [
    "deaths_female", "deaths_male", "exposure_female", "exposure_male", "migration_female", "migration_male",
] %}
{% set schedules = ["population_female", "population_male", "births_by_mother"] + events %}
with countries as not materialized (
    select * from {{ ref('int_country_years') }}
    where scenario = getvariable('scenario')
),

members as (
    select distinct
        location_id,
        block_id
    from {{ ref('int_group_members') }}
),

blocks as (
    select
        group_id,
        block_id
    from {{ ref('int_group_members') }}
    group by all
),

country_cells as (
    select
        {% for name in schedules %}
            unnest(countries.{{ name }}) as {{ name }},
        {% endfor %}
        members.block_id * 10_000_000::bigint + countries.year * 1000 + unnest(range(131)) as cell
    from countries
    inner join members on countries.location_id = members.location_id
),

block_cells as (
    select
        {% for name in schedules %}
            sum({{ name }}) as {{ name }},
        {% endfor %}
        cell
    from country_cells
    group by cell
),

group_cells as (
    select
        {% for name in schedules %}
            sum(block_cells.{{ name }}) as {{ name }},
        {% endfor %}
        block_cells.cell + (blocks.group_id - blocks.block_id) * 10_000_000::bigint as group_cell
    from block_cells
    inner join blocks on block_cells.cell // 10_000_000 = blocks.block_id
    group by group_cell
),

by_age as (
    select
        {% for name in schedules %}
            list_select(list({{ name }}), list_grade_up(list(group_cell))) as {{ name }},
        {% endfor %}
        group_cell // 10_000_000 as group_id,
        group_cell // 1000 % 10_000 as year
    from group_cells
    group by group_id, year
),

totals as (
    select
        countries.scenario,
        listed.group_id,
        countries.year,
        {% for sex in ["female", "male"] %}
            sum(countries.births_{{ sex }}) as births_{{ sex }},
            sum(countries.a0_{{ sex }} * countries.deaths_{{ sex }}[1])
            / nullif(sum(countries.deaths_{{ sex }}[1]), 0) as a0_{{ sex }},
        {% endfor %}
        sum(countries.migration_trimmed) as migration_trimmed
    from countries
    inner join {{ ref('int_group_members') }} as listed on countries.location_id = listed.location_id
    group by countries.scenario, listed.group_id, countries.year
)

select
    totals.* rename (group_id as location_id),
    by_age.population_female,
    by_age.population_male,
    {% for name in events %}
        if(totals.births_female is null, null, by_age.{{ name }}) as {{ name }},
    {% endfor %}
    if(totals.births_female is null, null, by_age.births_by_mother[1:45]) as births_by_mother,
    if(totals.births_female is null, null, list_transform(
        range(1, 46),
        lambda i: coalesce(by_age.births_by_mother[i] / nullif(by_age.exposure_female[i + 10], 0), 0)
    )) as asfr,
    totals.births_male / nullif(totals.births_female, 0) as srb,
    false as is_tfr_floored
from by_age
inner join totals on by_age.group_id = totals.group_id and by_age.year = totals.year
