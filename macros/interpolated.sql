{#- A column with its gaps filled linearly along `axis`, and held level beyond its ends. -#}
{% macro interpolated(value, axis, partition) -%}
    {%- set known_axis = "if(" ~ value ~ " is null, null, " ~ axis ~ ")" -%}
    {%- set frame = "partition by " ~ partition ~ " order by " ~ axis ~ " rows between " -%}
    {%- set before = " ignore nulls) over (" ~ frame ~ "unbounded preceding and current row)" -%}
    {%- set after = " ignore nulls) over (" ~ frame ~ "current row and unbounded following)" -%}
    coalesce(
        last_value({{ value }}{{ before }}
        + (first_value({{ value }}{{ after }} - last_value({{ value }}{{ before }})
        * ({{ axis }} - last_value({{ known_axis }}{{ before }})
        / nullif(first_value({{ known_axis }}{{ after }} - last_value({{ known_axis }}{{ before }}, 0),
        last_value({{ value }}{{ before }},
        first_value({{ value }}{{ after }}
    )
{%- endmacro %}
