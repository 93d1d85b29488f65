-- One row per tabulation and component, with the reason if it cannot serve.
-- The two sexes of one table share a table_id, whether they came as one series or two.
with layouts as (
    select
        layout_id,
        min(age_start) as first_age,
        max(age_start + age_span) as last_closed_age,
        max(age_start) filter (age_span is null) as open_age,
        median(age_span) as usual_span
    from {{ ref('int_age_partitions') }}
    group by layout_id
),

described as (
    select
        series.* exclude (exclusion),
        tabulations.* exclude (series_key, is_count),
        coalesce(checked.factor, 1) as factor,
        greatest(abs(checked.ages_off_total), abs(checked.sexes_off_total)) as off_total,
        layouts.* exclude (layout_id),
        tabulations.time_start + tabulations.time_span / 2 as time_mid,
        bool_or(tabulations.sex = 'female') over same_series
        and bool_or(tabulations.sex = 'male') over same_series as has_both_sexes
    from {{ ref('int_tabulations') }} as tabulations
    inner join {{ ref('int_series_screened') }} as series
        on tabulations.series_key = series.series_key
    left join {{ ref('int_counts_checked') }} as checked
        on
            tabulations.series_key = checked.series_key and tabulations.sex = checked.sex
            and tabulations.time_start = checked.time_start and tabulations.time_span = checked.time_span
    left join layouts on tabulations.layout_id = layouts.layout_id
    -- Those of unknown sex are in the others' factor.
    where tabulations.sex != 'unknown'
    window same_series as (
        partition by series.component, tabulations.series_key, tabulations.time_start, tabulations.time_span
    )
),

sourced as (
    select
        *,
        hash(
            component, location_id, indicator, variant, process, source, edition, catalog, concept,
            status, time_start, time_span, if(has_both_sexes, series_id, null),
            sex in ('female', 'male')
        ) as source_id
    from described
),

identified as (
    select
        * exclude (source_id),
        hash(
            source_id,
            row_number() over (partition by source_id, sex order by usual_span asc, load_id desc, series_id asc)
        ) as table_id
    from sourced
),

judged as (
    select
        identified.*,
        identified.time_mid >= settings.base_year and identified.time_span > 0 as is_future,
        count(*) over (partition by identified.table_id) as n_sexes,
        case
            when identified.needs_sexes and n_sexes < 2 then 'not given for women and men apart'
            when identified.needs_ages = 'any' and identified.sex != 'both' and n_sexes < 2
                then 'given for one sex only'
            when identified.needs_ages in ('all', 'fertile') and identified.layout_id is null
                then 'not given by age'
            when identified.layout_id is not null and identified.first_age is null
                then 'its age groups leave a gap'
            when identified.needs_ages = 'all' and identified.first_age > 0
                then 'its ages do not start at 0'
            when identified.off_total > 0.1
                then format('its parts miss its stated total by {:.0f}%', 100 * identified.off_total)
            when identified.layout_id is null and identified.all_ages_value is null then 'no age is known'
            when
                identified.needs_ages = 'all' and coalesce(identified.open_age, 0) < 50
                and (identified.is_count or coalesce(identified.last_closed_age, 0) < 85)
                then 'it has no open age group at 50 or above'
            when
                identified.needs_ages = 'fertile'
                and (identified.first_age > 15 or coalesce(identified.last_closed_age, 0) < 45)
                then 'it does not cover ages 15 to 44'
            when identified.time_mid < settings.start_year - 10
                then 'over ten years before start_year'
            when
                identified.time_span = 0 and identified.variant != 'estimate'
                and identified.time_mid > settings.base_year
                then 'a projected population, after base_year'
            when identified.time_span = 0 and identified.time_mid > settings.base_year + 5
                then 'over five years after base_year'
            when is_future and settings.assumptions != 'published'
                then 'after base_year, and the assumptions are the model''s'
        end as own_exclusion
    from identified
    cross join {{ ref('settings') }} as settings
)

select
    * exclude (own_exclusion, n_sexes, has_both_sexes),
    coalesce(own_exclusion, min(own_exclusion) over (partition by table_id)) as exclusion
from judged
-- Where a series gives each sex, its column for both is only their total.
where not (has_both_sexes and sex = 'both')
