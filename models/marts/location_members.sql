-- One row per group and member country.
select
    group_id,
    location_id
from {{ ref('int_group_members') }}
order by group_id, location_id
