-- One row per doubt about a location's evidence or results. Each kind raises a dbt warning.
-- The limits lie outside nearly all that has been observed; a war or an exodus can pass them.
with death_rate_tables as (
    {% for sex in ["female", "male"] %}
        select
            location_id,
            floor(time_start)::integer as year,
            '{{ sex }}' as sex,
            list_avg(mx_{{ sex }}[11:40]) / nullif(list_avg(mx_{{ sex }}[41:60]), 0) as young_to_middle
        from {{ ref('int_death_rates_graduated') }}
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
),

benchmarks as (
    select
        location_id,
        floor(reference_date)::integer as year,
        sum(adjusted) / nullif(sum(reported), 0) - 1 as prorated_share,
        sum(reconstructed) / nullif(sum(adjusted), 0) - 1 as missed_share
    from {{ ref('benchmark_fit') }}
    group by location_id, reference_date
),

country_years as (
    select indicators.*
    from {{ ref('indicators') }} as indicators
    semi join {{ ref('locations') }} as locations
        on indicators.location_id = locations.location_id and locations.is_country
    where indicators.scenario = 'medium'
),

warnings (kind, location_id, year, detail) as (
    select
        'implausible_death_rates',
        location_id,
        year,
        format('{} rates at ages 10-39 are {:.4f} times those at 40-59', sex, young_to_middle)
    from death_rate_tables
    where young_to_middle not between 0.02 and 3
    union all
    select
        'implausible_level',
        location_id,
        year,
        format('TFR {:.2f}, sex ratio at birth {:.3f}, e0 {:.1f}', tfr, srb, e0_both)
    from country_years
    where tfr not between 0.5 and 9.5 or srb not between 0.95 and 1.25 or e0_both not between 15 and 110
    union all
    select
        'implausible_migration',
        location_id,
        year,
        format('net migration is {:.0f}% of the population', 100 * net_migration_rate)
    from country_years
    where abs(net_migration_rate) > 0.2
    union all
    select
        'ages_miss_total',
        location_id,
        year,
        format('sharing out unknown ages and matching the total adds {:.1f}%', 100 * prorated_share)
    from benchmarks
    where abs(prorated_share) > 0.03
    union all
    select
        'benchmark_missed',
        location_id,
        year,
        format('the reconstruction differs by {:.1f}%', 100 * missed_share)
    from benchmarks
    where abs(missed_share) > 0.03
    union all
    select
        'country_left_out',
        countries.location_id,
        null,
        countries.name || ' has ' || countries.exclusion || ', and is missing from its groups'
    from {{ ref('int_countries_screened') }} as countries
    cross join {{ ref('int_world_scope') }} as scope
    where countries.exclusion is not null and scope.is_world_projected
)

select warnings.*
from warnings
where
    warnings.kind = 'country_left_out'
    or warnings.location_id in (select locations.location_id from {{ ref('locations') }} as locations)
order by all
