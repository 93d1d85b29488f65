-- One row per observed sex ratio at birth, with its sampling error on the log scale.
with counted as (
    select
        series_id,
        time_start,
        time_span,
        max(collected_at) as collected_at,
        sum(births) filter (sex = 'male') as boys,
        sum(births) filter (sex = 'female') as girls
    from {{ ref('int_births_tabulated') }}
    where sex in ('female', 'male')
    group by table_id, series_id, time_start, time_span
),

ratios as (
    select
        series_id,
        time_start,
        time_span,
        boys / nullif(girls, 0) as srb,
        boys + girls as births,
        null as standard_error
    from counted
    union all
    select
        series.series_id,
        observations.time_start,
        observations.time_span,
        observations.value as srb,
        nullif(observations.denominator, 0) as births,
        nullif(observations.standard_error, 0) as standard_error
    from {{ ref('stg_observations') }} as observations
    inner join {{ ref('int_fertility_series') }} as series on observations.series_key = series.series_key
    where series.indicator = 'srb' and observations.age_start is null and observations.trajectory is null
),

judged as (
    select
        ratios.*,
        series.location_id,
        series.priority,
        series.srb_source_type as source_type,
        ratios.time_start + ratios.time_span / 2 as time_mid,
        -- With n births and a share p of boys, the binomial error of ln(p / (1 - p)) is 1 / sqrt(np(1 - p)).
        coalesce(
            ratios.standard_error / nullif(ratios.srb, 0),
            (1 + ratios.srb) / nullif(sqrt(ratios.births * ratios.srb), 0)
        ) as measured_se,
        case
            when time_mid < settings.start_year then 'before start_year'
            when time_mid >= settings.base_year then 'in or after base_year'
            when
                series.asfr_source_type = 'crvs' and not series.is_complete
                and registered.completeness < thresholds.usable_completeness
                then format('under {:.0f}% of births are registered', 100 * thresholds.usable_completeness)
            when coalesce(ratios.srb, 0) = 0 then 'no births of one sex'
            when
                greatest(ln(thresholds.lowest_srb / ratios.srb), ln(ratios.srb / thresholds.highest_srb))
                > thresholds.srb_standard_errors * coalesce(measured_se, thresholds.default_log_se)
                then 'an implausible ratio for so many births'
        end as own_exclusion,
        thresholds.default_log_se
    from ratios
    inner join {{ ref('int_fertility_series') }} as series on ratios.series_id = series.series_id
    left join {{ ref('int_birth_completeness') }} as registered
        on
            series.location_id = registered.location_id
            and floor(ratios.time_start + ratios.time_span / 2) = registered.year
    cross join {{ ref('fertility_thresholds') }} as thresholds
    cross join {{ ref('settings') }} as settings
    where series.process != 'Estimate'
)

select
    (md5_number_lower(concat_ws('|', series_id, time_mid, time_span)) >> 12)::bigint as observation_id,
    location_id,
    series_id,
    time_mid,
    srb,
    births,
    coalesce(measured_se, default_log_se) as log_se,
    case
        when measured_se is null then 'default'
        when standard_error is null then 'binomial'
        else 'given'
    end as error_source,
    source_type,
    case
        when own_exclusion is not null then own_exclusion
        when
            source_type = 'registration' and row_number() over (
                partition by location_id, floor(time_mid), source_type, own_exclusion
                order by priority, time_span, time_mid
            ) > 1
            then 'another register is used for the year'
        when row_number() over (
            partition by location_id, time_mid, source_type, round(srb, 6), own_exclusion order by priority, time_span
        ) > 1 and source_type != 'registration' then 'a duplicate of another series'
    end as exclusion
from judged
order by location_id, series_id, time_mid, time_span
