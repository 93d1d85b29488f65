-- Every reported parameter has R-hat of at most 1.05 and at least 200 effective draws
-- (Vehtari and others 2021). With the model's assumptions there must be some to check.
select concat_ws(', ', model, parameter, location_id) as problem
from {{ ref('diagnostics') }}
where (r_hat <= 1.05 and ess_bulk >= 200) is not true
union all
select 'nothing to check' as problem
where
    not exists (select 1 from {{ ref('diagnostics') }})
    and not exists (
        select 1 from {{ ref('settings') }}
        where assumptions = 'published'
    )
