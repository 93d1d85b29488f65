-- One row per country estimated from observations and each of its last two years, with the draws of its TFR.
select
    estimated.location_id,
    estimated.year,
    estimated.draws
from {{ ref('int_tfr_estimated') }} as estimated
semi join {{ ref('int_tfr_history') }} as history
    on
        estimated.location_id = history.location_id and estimated.year = history.year
        and history.level_method = 'estimated from observations'
where estimated.draws is not null
