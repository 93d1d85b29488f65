-- One row per scenario, location and calendar year.
with closing as (
    select
        scenario,
        location_id,
        year - 1 as year,
        list_sum(population_female) + list_sum(population_male) as population_31_december
    from {{ ref('int_location_years') }}
)

select
    scenario,
    location_id,
    year,
    summaries.population_1_january,
    (summaries.population_1_january + closing.population_31_december) / 2 as population_1_july,
    closing.population_31_december,
    ln(nullif(closing.population_31_december, 0) / nullif(summaries.population_1_january, 0))
        as growth_rate,
    summaries.* exclude (
        scenario, location_id, year, population_1_january,
        lx_female, lx_male, lx_both, a0_female, a0_male, a0_both, e100_female, e100_male, e100_both
    )
from {{ ref('int_summaries') }} as summaries
inner join closing using (scenario, location_id, year)
order by scenario, location_id, year
