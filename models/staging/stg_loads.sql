-- One row per imported file.
select
    load_id,
    path,
    sha256,
    reader,
    options
from {{ source('store', 'loads') }}
