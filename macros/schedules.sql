{#- A schedule is a list of numbers by single year of age: age 0 is element 1. -#}

{#- A schedule of counts with everyone aged 100 and over in its last element. -#}
{% macro close_at_100(schedule) -%}
    list_append({{ schedule }}[1:100], list_sum({{ schedule }}[101:]))
{%- endmacro %}
