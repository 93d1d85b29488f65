-- One row per pair of successive observations of a country's life expectancy, skipping 2020 and 2021.
with observed as (
    select
        observed.*,
        coalesce(hiv.untreated_percent, 0) as untreated_percent
    from {{ ref('int_e0_observed') }} as observed
    left join {{ ref('int_hiv_untreated') }} as hiv using (location_id, year)
    where not observed.is_pandemic
)

select
    location_id,
    lag(year) over in_order as first_year,
    year - first_year as n_steps,
    lag(e0_female) over in_order as first_e0_female,
    lag(e0_male) over in_order as first_e0_male,
    e0_female as last_e0_female,
    e0_male as last_e0_male,
    if(first_year < 1950, 0, untreated_percent - lag(untreated_percent) over in_order) as hiv_change
from observed
window in_order as (partition by location_id order by year)
qualify first_year is not null
