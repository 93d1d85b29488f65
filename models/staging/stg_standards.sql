-- One row per number of a standard table. The latest import of a standard replaces earlier ones.
select *
from {{ source('store', 'standards') }}
qualify load_id = max(load_id) over (partition by standard)
