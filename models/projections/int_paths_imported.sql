-- One row per country, indicator and date of imported trajectories, if the setting asks for them.
-- Of several imports for one country and indicator, the latest counts.
with imported as (
    select distinct
        series.location_id,
        series.series_id,
        series.load_id,
        if(series.indicator = 'tfr', 'tfr', 'e0_' || observations.sex) as indicator,
        observations.time_start + observations.time_span / 2 as time_mid,
        observations.trajectory,
        observations.value
    from {{ ref('stg_observations') }} as observations
    inner join {{ ref('int_series_screened') }} as series on observations.series_key = series.series_key
    semi join {{ ref('settings') }} as settings
        on settings.use_imported_trajectories and settings.assumptions = 'model'
    where series.indicator in ('tfr', 'e0') and series.exclusion is null and observations.trajectory is not null
)

select
    location_id,
    indicator,
    series_id,
    time_mid,
    list(value order by trajectory) as paths
from imported
group by location_id, indicator, load_id, series_id, time_mid
qualify dense_rank() over (partition by location_id, indicator order by load_id desc, series_id asc) = 1
