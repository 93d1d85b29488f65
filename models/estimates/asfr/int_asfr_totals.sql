-- One row per country and date: the total fertility that serves as a covariate, from one source per country.
with own_rates as (
    select
        location_id,
        floor(time_mid) as year,
        age,
        avg(asfr) as asfr
    from {{ ref('int_asfr_observations') }}
    where exclusion is null
    group by all
),

candidates as (
    select
        location_id,
        year,
        tfr,
        'estimated' as tfr_source,
        1 as precedence
    from {{ ref('int_tfr_estimated') }}
    union all
    select
        location_id,
        year,
        tfr,
        'reference' as tfr_source,
        2 as precedence
    from {{ ref('int_tfr_reference') }}
    union all
    select
        location_id,
        year,
        5 * sum(asfr) as tfr,
        'summed' as tfr_source,
        3 as precedence
    from own_rates
    group by location_id, year
    having count(*) filter (where age between 15 and 40) = 6
)

select
    candidates.location_id,
    candidates.year + 0.5::double as time_mid,
    candidates.tfr,
    candidates.tfr_source
from candidates
semi join {{ ref('int_asfr_countries') }} as countries on candidates.location_id = countries.location_id
where candidates.tfr > 0
qualify candidates.precedence = min(candidates.precedence) over (partition by candidates.location_id)
order by candidates.location_id, time_mid
