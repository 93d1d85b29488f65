{#- A country's share of what must be added so that the world's net migration is zero that year. -#}
{% macro world_adjustment(net_migration, weight) -%}
    coalesce(
        -sum({{ net_migration }}) over (partition by year)
        * {{ weight }} / nullif(sum({{ weight }}) over (partition by year), 0),
        0
    )
{%- endmacro %}
