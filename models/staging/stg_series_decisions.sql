-- One row per series that the analyst excludes or prefers.
select
    series_id,
    action,
    reason
from {{ source('decisions', 'series') }}
