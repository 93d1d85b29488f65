-- One row per model, parameter and location in the estimation of past TFR.
select
    replace(model, 'tfr_', 'tfr_reference_') as model,
    parameter,
    location_id,
    r_hat,
    ess_bulk,
    list_avg(draws) as posterior_mean,
    list_stddev_samp(draws) as posterior_sd
from {{ ref('int_tfr_past_hierarchy') }}
-- The estimates draw these two afresh, from their conjugate distributions.
where parameter not in ('m', 's')
union all
select
    'tfr_past' as model,
    'tfr_' || sampled.year as parameter,
    sampled.location_id,
    sampled.r_hat,
    sampled.ess_bulk,
    sampled.posterior_mean,
    sampled.posterior_sd
from {{ ref('int_tfr_sampled') }} as sampled
cross join {{ ref('settings') }} as settings
where (settings.base_year - 1 - sampled.year) % 5 = 0
