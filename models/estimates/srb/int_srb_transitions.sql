-- One row per at-risk country with observations.
select
    fitted.location_id,
    fitted.probability,
    fitted.start_year,
    fitted.peak_ratio,
    fitted.end_year,
    fitted.has_transition,
    fitted.coverage,
    fitted.is_informative,
    fitted.effective_draws,
    if(priors.expected_start_year is null, 'uniform', 'fertility decline') as start_prior
from {{ ref('int_srb_fitted') }} as fitted
inner join {{ ref('int_srb_priors') }} as priors on fitted.location_id = priors.location_id
where priors.is_at_risk
