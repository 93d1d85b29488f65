-- One row per scenario, group and year, as int_country_years is for countries.
-- Pool first: averaging rates would weigh Tuvalu like India.
with countries as (
    select
        years.*,
        blocks.block_id,
        years.a0_female * years.deaths_female[1] as infant_years_female,
        years.a0_male * years.deaths_male[1] as infant_years_male
    from {{ ref('int_country_years') }} as years
    inner join (select distinct location_id, block_id from {{ ref('int_group_members') }}) as blocks
        on years.location_id = blocks.location_id
),

blocks as (
    select
        scenario,
        block_id,
        year,
        {{ pooled_counts() }}
    from countries
    group by scenario, block_id, year
),

pooled as (
    select
        blocks.scenario,
        members.group_id as location_id,
        blocks.year,
        {{ pooled_counts() }}
    from blocks
    inner join (select distinct group_id, block_id from {{ ref('int_group_members') }}) as members
        on blocks.block_id = members.block_id
    group by blocks.scenario, members.group_id, blocks.year
)

select
    scenario,
    location_id,
    year,
    population_female,
    population_male,
    {% for count in ["deaths", "exposure", "migration"] %}
        {% for sex in ["female", "male"] %}
            if(births_female is null, null, {{ count }}_{{ sex }}) as {{ count }}_{{ sex }},
        {% endfor %}
    {% endfor %}
    births_female,
    births_male,
    infant_years_female / nullif(pooled.deaths_female[1], 0) as a0_female,
    infant_years_male / nullif(pooled.deaths_male[1], 0) as a0_male,
    if(births_female is null, null, births_by_mother) as births_by_mother,
    if(births_female is null, null, list_transform(
        pooled.births_by_mother,
        lambda births, i: coalesce(births / nullif(pooled.exposure_female[i + 10], 0), 0)
    )) as asfr,
    births_male / nullif(births_female, 0) as srb,
    migration_trimmed,
    false as is_tfr_floored
from pooled
