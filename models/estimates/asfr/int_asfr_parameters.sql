-- One row per age group and parameter of its model.
select
    age,
    unnest(parameters, recursive := true)
from {{ ref('int_asfr_fitted') }}
