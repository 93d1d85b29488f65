-- One row per number of the bundled sample, in the store's units. Empty without `use_sample`.
with population as (
    select
        *,
        year + 0.5 as time_start,
        0 as time_span
    from (unpivot {{ ref('sample_population') }} on columns('^age_') into name age value value)
),

death_rates as (
    unpivot {{ ref('sample_death_rates') }} on columns('^age_') into name age value value
),

fertility_rates as (
    unpivot {{ ref('sample_fertility_rates') }} on columns('^age_') into name age value per_1000
),

figures as (
    select
        *,
        'population' as indicator,
        2024 as edition
    from population
    union all by name
    select
        *,
        'mx' as indicator,
        2024 as edition
    from death_rates
    union all by name
    select
        * exclude (per_1000),
        per_1000 / 1000 as value,
        'asfr' as indicator,
        2022 as edition
    from fertility_rates
    union all by name
    select
        location_id,
        year,
        net_migration as value,
        'net_migration' as indicator,
        2024 as edition
    from {{ ref('sample_net_migration') }}
),

labelled as (
    select
        figures.*,
        if(figures.year < figures.edition, 'estimate', 'medium') as variant,
        replace(figures.age, 'age_', '')::smallint as age_start
    from figures
    cross join {{ ref('settings') }} as settings
    where settings.use_sample
)

select
    -- Snapshots are a series each, so that the audit can tell which of them was outranked.
    concat_ws(
        ':', 'sample', indicator, location_id,
        if(indicator in ('population', 'mx'), year::varchar, variant)
    ) as series_id,
    (-dense_rank() over (order by series_id))::integer as series_key,
    location_id::integer as location_id,
    indicator,
    variant,
    edition,
    coalesce(time_start, year)::double as time_start,
    coalesce(time_span, 1)::double as time_span,
    coalesce(sex, 'both') as sex,
    age_start,
    (case
        when age_start is null or age_start = 100 then null
        when indicator = 'mx' and age_start = 0 then 1
        when indicator = 'mx' and age_start = 1 then 4
        else 5
    end)::smallint as age_span,
    value::double as value
from labelled
