-- One row per scenario to project.
select scenarios.*
from {{ ref('scenarios') }} as scenarios
cross join {{ ref('settings') }} as settings
where list_contains(settings.scenarios, scenarios.scenario)
