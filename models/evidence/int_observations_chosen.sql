-- One row per chosen tabulation and age group of its partition; one row if it has no ages.
-- In counts, unknown ages and sexes are shared out, and the stated total is met.
with chosen as (
    select
        tabulations.*,
        partitions.age_start,
        partitions.age_span
    from {{ ref('int_tabulations_screened') }} as tabulations
    semi join {{ ref('int_years_contested') }} as years
        on tabulations.table_id = years.table_id and years.outranked_by is null
    left join {{ ref('int_age_partitions') }} as partitions on tabulations.layout_id = partitions.layout_id
),

by_age as (
    select
        table_id,
        sex,
        observations.age_start,
        observations.age_span,
        observations.value
    from {{ ref('stg_observations') }} as observations
    inner join {{ ref('int_tabulations_screened') }} as tabulations using (series_key, time_start, time_span, sex)
    semi join {{ ref('int_years_contested') }} as years
        on tabulations.table_id = years.table_id and years.outranked_by is null
)

select
    chosen.component,
    chosen.location_id,
    chosen.table_id,
    chosen.series_id,
    chosen.indicator,
    chosen.process,
    chosen.tier,
    chosen.time_start,
    chosen.time_span,
    chosen.is_future,
    chosen.sex,
    chosen.age_start,
    chosen.age_span,
    if(chosen.age_start is null, chosen.all_ages_value, coalesce(by_age.value, 0)) as reported_value,
    reported_value * chosen.factor as value
from chosen
left join by_age
    on
        chosen.table_id = by_age.table_id and chosen.sex = by_age.sex and chosen.age_start = by_age.age_start
        and chosen.age_span is not distinct from by_age.age_span
