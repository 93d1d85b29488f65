-- One row per series and component: whether it was used, and why or why not.
-- A country that borrows a component has a row of its own, whose series_id starts with `borrowed`.
with outcomes as (
    select distinct
        tabulations.series_id,
        tabulations.component,
        tabulations.time_start,
        years.year,
        tabulations.exclusion,
        years.outranked_by,
        tabulations.indicator in ('tfr', 'e0') and tabulations.time_mid < settings.start_year as is_history,
        years.year is not null and years.outranked_by is null as is_used
    from {{ ref('int_tabulations_screened') }} as tabulations
    left join {{ ref('int_years_contested') }} as years on tabulations.table_id = years.table_id
    cross join {{ ref('settings') }} as settings
),

by_series as (
    select
        series_id,
        component,
        min(year) filter (is_used) as first_year,
        max(year) filter (is_used) as last_year,
        list_sort(list(distinct outranked_by) filter (outranked_by is not null)) as rivals,
        bool_or(is_history) as is_history,
        string_agg(distinct exclusion, '; ' order by exclusion) as exclusions
    from outcomes
    group by all
),

imported as (
    select distinct series_id from {{ ref('int_paths_imported') }}
),

explained as (
    select
        series.*,
        by_series.first_year,
        by_series.last_year,
        series.exclusion is null and settings.assumptions = 'model'
        and (series.preference is null or by_series.is_history or imported.series_id is not null) is true
            as informs_models,
        informs_models or (by_series.first_year is not null and countries.exclusion is null) as used,
        informs_models or (used and by_series.last_year >= settings.base_year) as informs_projections,
        nullif(concat_ws(
            '; ',
            'outranked by ' || by_series.rivals[1]
            || if(len(by_series.rivals) > 1, ' and ' || len(by_series.rivals) - 1 || ' more', ''),
            by_series.exclusions
        ), '') as set_aside,
        countries.exclusion as country_exclusion
    from {{ ref('int_series_screened') }} as series
    left join by_series on series.series_id = by_series.series_id and series.component = by_series.component
    left join imported on series.series_id = imported.series_id
    left join {{ ref('int_countries_screened') }} as countries
        on series.location_id = countries.location_id
    cross join {{ ref('settings') }} as settings
),

by_contest as (
    select
        explained.series_id,
        explained.component,
        explained.used,
        case
            when explained.exclusion is not null then explained.exclusion
            when explained.informs_models and explained.first_year is null then 'informs the projection models'
            when explained.preference is null
                then 'informs only the projection models, and the assumptions are published'
            when explained.used
                then
                    if(
                        explained.is_preferred,
                        'preferred by decision (' || explained.decision_reason || ')',
                        'the best evidence'
                    )
                    || ' for ' || explained.first_year
                    || if(explained.last_year > explained.first_year, ' to ' || explained.last_year, '')
                    || coalesce('; in part set aside: ' || explained.set_aside, '')
            when explained.first_year is not null
                then 'the country cannot be built: ' || explained.country_exclusion
            when explained.source in ('bayesTFR', 'bayesLife') and explained.set_aside is null
                then 'trajectories; the latest import is used when use_imported_trajectories is set'
            else coalesce(explained.set_aside, 'it holds no observations that the build reads')
        end as reason
    from explained
),

-- Where a model of fertility reads a series, its account replaces that of the contest.
verdicts as (
    select
        modelled.series_id,
        modelled.component,
        modelled.used or coalesce(explained.informs_projections, false) as used,
        modelled.reason || if(explained.informs_projections, '; also informs the projections', '') as reason
    from {{ ref('int_fertility_series_audited') }} as modelled
    left join explained on modelled.series_id = explained.series_id and modelled.component = explained.component
    union all
    select by_contest.*
    from by_contest
    anti join {{ ref('int_fertility_series_audited') }} as modelled
        on by_contest.series_id = modelled.series_id and by_contest.component in (modelled.component, 'none')
)

select
    verdicts.series_id,
    verdicts.component,
    series.location_id,
    verdicts.used,
    verdicts.reason,
    series.indicator,
    series.process,
    series.source,
    series.edition,
    series.tier,
    coalesce(loads.path, 'the bundled sample') as file
from verdicts
inner join {{ ref('stg_series') }} as series on verdicts.series_id = series.series_id
left join {{ ref('stg_loads') }} as loads on series.load_id = loads.load_id
union all by name
select
    'borrowed:' || location_id as series_id,
    component,
    location_id,
    true as used,
    'no evidence of its own; borrowed from ' || count(*) || ' countries of ' || group_name as reason
from {{ ref('int_donors') }}
group by component, location_id, group_name
order by location_id, component, series_id
