-- One row per country, indicator and year for which the analyst sets the medium assumption.
select
    location_id,
    indicator,
    year,
    value,
    reason
from {{ source('decisions', 'assumptions') }}
