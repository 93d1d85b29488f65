-- One row per country and year from base_year: net migration in the medium scenario.
-- The world's imbalance is shared by size of flow, so a country without migration stays without.
with country_years as (
    select
        countries.location_id,
        unnest(range(settings.base_year, settings.end_year + 1))::integer as year
    from {{ ref('int_countries') }} as countries
    cross join {{ ref('settings') }} as settings
),

reported as (
    select * from {{ ref('int_migration_reported') }}
    where is_future
),

published as (
    select
        location_id,
        year,
        reported.net_migration as reported,
        {{ interpolated("reported.net_migration", "year", "location_id") }} as net_migration
    from country_years
    full join reported using (location_id, year)
),

-- Emigration that would remove over half of today's population within 80 years fades instead.
recent as (
    select
        past.location_id,
        settings.base_year,
        median(past.net_migration) as level,
        greatest(-2 * level / arg_max(past.population_31_december, past.year) - 1 / 80, 0) as fading
    from {{ ref('int_migration_balanced') }} as past
    cross join {{ ref('settings') }} as settings
    where past.year >= settings.base_year - 20
    group by past.location_id, settings.base_year
),

assumed as (
    select
        published.location_id,
        published.year,
        case
            when published.reported is not null then 'published'
            when published.net_migration is not null then 'published, filled between dates'
            when recent.fading > 0 then 'recent level, fading'
            else 'recent level'
        end as route,
        published.reported,
        coalesce(
            published.net_migration, recent.level * exp(-recent.fading * (published.year - recent.base_year))
        ) as unbalanced
    from published
    inner join recent on published.location_id = recent.location_id
    semi join country_years
        on published.location_id = country_years.location_id and published.year = country_years.year
)

select
    assumed.*,
    if(scope.is_world, {{ world_adjustment("assumed.unbalanced", "abs(assumed.unbalanced)") }}, 0)
        as world_adjustment,
    assumed.unbalanced + world_adjustment as net_migration
from assumed
cross join {{ ref('int_world_scope') }} as scope
