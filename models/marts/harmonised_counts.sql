{{ config(materialized='view') }}

-- One row per indicator, location, date, sex and age group of the best table for each year.
select
    indicator,
    location_id,
    time_start,
    time_span,
    sex,
    age_start::integer as age,
    age_span::integer as age_span,
    series_id,
    reported_value as reported,
    value as harmonised
from {{ ref('int_observations_chosen') }}
where component in ('population', 'births', 'deaths')
