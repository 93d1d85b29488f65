{#- The columns identify each row, and none of them is null. -#}
{% test unique_key(model, columns, may_be_empty=false) %}
select 'null or repeated: ' || concat_ws(', ', {{ columns | join(", ") }}) as problem
from {{ model }}
group by {{ columns | join(", ") }}
having count(*) > 1 or {{ columns | join(" is null or ") }} is null
{% if not may_be_empty %}
    union all
    {{ fail_if_empty(model) }}
{% endif %}
{% endtest %}
