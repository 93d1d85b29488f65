-- Where the countries make up the world, every emigrant arrives somewhere, in every scenario.
select concat_ws(', ', indicators.scenario, indicators.year) as problem
from {{ ref('indicators') }} as indicators
semi join {{ ref('locations') }} as locations
    on indicators.location_id = locations.location_id and locations.is_country
semi join {{ ref('int_world_scope') }} as scope on scope.is_world_projected
group by indicators.scenario, indicators.year
having not coalesce(abs(sum(indicators.net_migration)) <= 0.01, false)
union all
{{ fail_if_empty(ref('indicators')) }}
