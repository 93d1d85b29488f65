-- One row per country with observations and year, from start_year to end_year.
select
    fitted.location_id,
    unnest(range(settings.start_year, settings.end_year + 1))::integer as year,
    unnest(fitted.srb) as srb,
    unnest(fitted.lower_95) as lower_95,
    unnest(fitted.lower_80) as lower_80,
    unnest(fitted.upper_80) as upper_80,
    unnest(fitted.upper_95) as upper_95,
    fitted.first_observed_year,
    fitted.last_observed_year,
    if(fitted.has_transition, 'modelled with a transition', 'modelled') as method,
    fitted.is_informative
from {{ ref('int_srb_fitted') }} as fitted
cross join {{ ref('settings') }} as settings
