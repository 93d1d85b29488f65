{#- `bounds` maps columns to [lowest, highest]. A null or NaN is out of range. -#}
{% test in_range(model, bounds, only="true") %}
    {% for column, (lowest, highest) in bounds.items() %}
    select '{{ column }} is ' || coalesce({{ column }}::varchar, 'null') as problem
    from {{ model }}
    where ({{ only }}) and not coalesce({{ column }} between {{ lowest }} and {{ highest }}, false)
    union all
{% endfor %}
    {{ fail_if_empty(model) }}
{% endtest %}
