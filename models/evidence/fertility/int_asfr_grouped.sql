-- One row per series, period and five-year age group: the rate as published, or births over women's exposure.
with figures as (
    select
        series.series_id,
        observations.time_start,
        observations.time_span,
        observations.age_start,
        observations.age_span,
        observations.collected_at,
        observations.value as rate,
        observations.standard_error,
        observations.denominator
    from {{ ref('stg_observations') }} as observations
    inner join {{ ref('int_fertility_series') }} as series on observations.series_key = series.series_key
    where series.indicator = 'asfr' and observations.age_start < 55 and observations.trajectory is null
    union all by name
    select
        series_id,
        time_start,
        time_span,
        age_start,
        age_span,
        max(collected_at) as collected_at,
        sum(births) as births
    from {{ ref('int_births_tabulated') }}
    where age_start is not null
    group by series_id, table_id, time_start, time_span, age_start, age_span
),

-- By convention "under 15" is 10-14, "under 20" is 15-19, "45 and over" is 45-49 and "50 and over" is 50-54.
placed as (
    select
        *,
        case
            when age_start < 15 and age_start + age_span = 20 then 15
            else least(greatest(age_start // 5 * 5, 10), 50)
        end::integer as age,
        coalesce(age_start + age_span, if(age_start >= 45, age + 5, 999)) as age_end,
        greatest(least(age_end, age + 5) - greatest(age_start, age), 0) as years_of_age,
        age_end <= age + 5 or age = 50 as fits
    from figures
),

-- Where a series gives a rate for the whole group and for its parts, the whole is read.
distinct_ages as (
    select * from placed
    qualify
        births is not null
        or rank() over (partition by series_id, time_start, time_span, age order by years_of_age = 5 and fits desc) = 1
),

pooled as (
    select
        series_id,
        time_start,
        time_span,
        age,
        max(collected_at) as collected_at,
        bool_and(fits) and (sum(years_of_age) = 5 or age in (10, 50)) as is_whole_group,
        sum(births) as births,
        sum(rate * years_of_age) / 5 as rate,
        if(count(standard_error) = count(*), sqrt(sum((standard_error * years_of_age) ^ 2)) / 5, null)
            as standard_error,
        if(count(denominator) = count(*), nullif(sum(denominator), 0), null) as person_years
    from distinct_ages
    group by series_id, time_start, time_span, age
)

select
    series.location_id,
    pooled.series_id,
    pooled.time_start + pooled.time_span / 2 as time_mid,
    pooled.time_span,
    coalesce(pooled.collected_at, pooled.time_start + pooled.time_span) as collected_at,
    pooled.age,
    pooled.is_whole_group,
    -- Births dated by one day are those of a year.
    women.person_years * if(pooled.time_span > 0, pooled.time_span, 1) as national_person_years,
    coalesce(pooled.rate, pooled.births / national_person_years) as reported_asfr,
    pooled.standard_error,
    pooled.person_years,
    if(pooled.births is null, null, women.denominator_source) as denominator_source
from pooled
inner join {{ ref('int_fertility_series') }} as series on pooled.series_id = series.series_id
left join {{ ref('int_fertility_denominators') }} as women
    on
        series.location_id = women.location_id and pooled.age = women.age
        and floor(pooled.time_start + pooled.time_span / 2) = women.year
