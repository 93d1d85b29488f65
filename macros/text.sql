{#- Text as a SQL literal, whatever it holds. -#}
{% macro sql_text(text) -%}
    '{{ text | replace("'", "''") }}'
{%- endmacro %}

{#- The vars given on the command line, as a SQL literal of JSON. -#}
{% macro command_line_vars() -%}
    {{ sql_text(tojson(invocation_args_dict.get("vars") or {}) if invocation_args_dict is mapping else "{}") }}
{%- endmacro %}
