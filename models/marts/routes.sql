-- One row per country, year and input: how its value was arrived at, fallbacks included.
with routes as (
    {% for model, component, route in [
        (ref('int_base_populations'), 'base_population', 'method'),
        (ref('int_fertility_estimated'), 'fertility_level', 'level_method'),
        (ref('int_fertility_projected'), 'fertility_level', 'level_method'),
        (ref('int_fertility_estimated'), 'fertility_pattern', 'pattern_method'),
        (ref('int_fertility_projected'), 'fertility_pattern', 'pattern_method'),
        (ref('int_sex_ratios_at_birth'), 'sex_ratio_at_birth', 'method'),
        (ref('int_mortality_estimated'), 'mortality', 'method'),
        (ref('int_mortality_projected'), 'mortality', 'method'),
        (ref('migration_totals'), 'migration', 'route'),
        (ref('int_migration_projected'), 'migration_pattern', 'pattern'),
    ] %}
        select
            location_id,
            year,
            '{{ component }}' as component,
            {{ route }} as route
        from {{ model }}
        {% if not loop.last %}union all{% endif %}
    {% endfor %}
)

select routes.*
from routes
semi join {{ ref('locations') }} as locations on routes.location_id = locations.location_id
order by routes.location_id, routes.component, routes.year
