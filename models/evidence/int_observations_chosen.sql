-- One row per chosen tabulation and age group of its partition; one row if it has no ages.
-- People of unknown age are shared out, and a population is made to match its stated total.
with chosen as (
    select tabulations.*
    from {{ ref('int_tabulations_screened') }} as tabulations
    semi join {{ ref('int_years_contested') }} as years
        on tabulations.table_id = years.table_id and years.outranked_by is null
),

by_age as (
    select
        chosen.table_id,
        chosen.sex,
        observations.age_start,
        observations.age_span,
        observations.value
    from {{ ref('stg_observations') }} as observations
    inner join chosen using (series_key, time_start, time_span, sex)
    semi join {{ ref('int_age_partitions') }} as partitions
        on
            chosen.layout_id = partitions.layout_id
            and observations.age_start = partitions.age_start
            and observations.age_span is not distinct from partitions.age_span
),

sums as (
    select
        table_id,
        sex,
        sum(value) as value
    from by_age
    group by all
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
    by_age.age_start,
    by_age.age_span,
    coalesce(by_age.value, chosen.all_ages_value) as reported_value,
    reported_value * if(
        chosen.indicator = 'population' and sums.value > 0,
        coalesce(chosen.all_ages_value, sums.value + coalesce(chosen.unknown_age_value, 0))
        / sums.value,
        1
    ) as value
from chosen
left join by_age on chosen.table_id = by_age.table_id and chosen.sex = by_age.sex
left join sums on chosen.table_id = sums.table_id and chosen.sex = sums.sex
