{#- One failing row for a data test whose input is empty, since nothing there has been checked. -#}
{% macro fail_if_empty(relation) -%}
    select 'nothing to check' as problem where not exists (select 1 from {{ relation }})
{%- endmacro %}
