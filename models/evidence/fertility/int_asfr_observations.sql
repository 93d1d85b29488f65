-- One row per observed five-year fertility rate, with its error on the logit scale (Chao and others, section II.B).
with rates as (
    select
        *,
        floor(greatest(collected_at - time_mid, 0) / 5) as recall_period,
        coalesce(completeness, 1) as registered,
        -- Equation 3: completeness is uniform within this distance of its reported value.
        if(registered < 0.95, 0.25 - (registered - 0.6) * 0.2 / 0.35, 1 - registered) as half_width,
        coalesce(person_years, if(source_type = 'crvs', national_person_years, null)) as exposure,
        -- A count of zero has the error of half a birth.
        greatest(reported_asfr * exposure, 0.5) as births
    from {{ ref('int_asfr_screened') }}
),

measured as (
    select
        *,
        case
            when asfr is null or asfr >= 1 then null
            when standard_error > 0 and asfr > 0 then 'given'
            when exposure is not null then if(source_type = 'crvs', 'stochastic', 'person_years')
        end as measured_by,
        -- Equations 4-8: a Poisson count whose mean, B(2 - z), is uniform has variance B(2 - z) + (B half_width)^2 / 3.
        case measured_by
            when 'given' then standard_error / reported_asfr
            when 'stochastic'
                then sqrt(births * (2 - registered) + (births * half_width) ^ 2 / 3) / (births / registered)
            when 'person_years' then 1 / sqrt(births)
        end / (1 - asfr) as measured_se
    from rates
),

typical as (
    select
        age,
        recall_period,
        median(measured_se) as logit_se
    from measured
    where exclusion is null and source_type != 'crvs'
    group by age, recall_period
),

typical_at_any_recall as (
    select
        age,
        median(measured_se) as logit_se
    from measured
    where exclusion is null and source_type != 'crvs'
    group by age
)

select
    (md5_number_lower(concat_ws('|', measured.series_id, measured.time_mid, measured.time_span, measured.age)) >> 12)
    ::bigint as observation_id,
    measured.location_id,
    measured.series_id,
    measured.time_mid,
    measured.time_span,
    measured.collected_at,
    measured.age,
    measured.asfr,
    measured.reported_asfr,
    measured.completeness,
    coalesce(measured.measured_se, by_recall.logit_se, by_age.logit_se, thresholds.default_logit_se) as logit_se,
    coalesce(measured.measured_by, if(by_age.logit_se is null, 'default', 'imputed')) as error_source,
    measured.denominator_source,
    measured.source_type,
    measured.exclusion
from measured
left join typical as by_recall on measured.age = by_recall.age and measured.recall_period = by_recall.recall_period
left join typical_at_any_recall as by_age on measured.age = by_age.age
cross join {{ ref('fertility_thresholds') }} as thresholds
order by measured.location_id, measured.series_id, measured.time_mid, measured.time_span, measured.age
