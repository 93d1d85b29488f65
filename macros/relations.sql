{#- Each layer is a schema of its own name. -#}
{% macro generate_schema_name(custom_schema_name, node) -%}
    {{ custom_schema_name or target.schema }}
{%- endmacro %}

{#- A view names no database, so that it still works in a copy of revision.duckdb under another name. -#}
{% macro ref() -%}
    {%- set relation = builtins.ref(*varargs, **kwargs) -%}
    {{ return(relation.include(database=false) if execute and model.config.materialized == "view" else relation) }}
{%- endmacro %}
