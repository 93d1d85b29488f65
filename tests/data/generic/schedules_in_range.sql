{#- `bounds` maps schedules to [length, lowest, highest]. Every age must have a number in range. -#}
{% test schedules_in_range(model, bounds, only="true") %}
select concat_ws(', ', location_id, year) as problem
from {{ model }}
where ({{ only }}) and not coalesce(
    {% for column, (length, lowest, highest) in bounds.items() %}
        len({{ column }}) = {{ length }} and list_count({{ column }}) = {{ length }}
        and list_min({{ column }}) >= {{ lowest }} and list_max({{ column }}) <= {{ highest }} and
    {% endfor %}
    true, false
)
union all
{{ fail_if_empty(model) }}
{% endtest %}
