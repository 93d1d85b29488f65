{#- A schedule is a list of numbers by single year of age: age 0 is element 1. -#}

{#- Aggregate: adds schedules age by age. Several times faster than unnesting them. -#}
{% macro sum_by_age(schedule, n_ages=131) -%}
    [{% for position in range(1, n_ages + 1) -%}
        sum({{ schedule }}[{{ position }}]){{ ", " if not loop.last }}
    {%- endfor %}]
{%- endmacro %}

{#- A schedule of counts with everyone aged 100 and over in its last element. -#}
{% macro close_at_100(schedule) -%}
    list_append({{ schedule }}[1:100], list_sum({{ schedule }}[101:]))
{%- endmacro %}

{#- Aggregates: every count of a location and year, added up. -#}
{% macro pooled_counts() -%}
    {% for sex in ["female", "male"] -%}
        {% for count in ["population", "deaths", "exposure", "migration"] -%}
            {{ sum_by_age(count ~ "_" ~ sex) }} as {{ count }}_{{ sex }},
        {% endfor -%}
        sum(births_{{ sex }}) as births_{{ sex }},
        sum(infant_years_{{ sex }}) as infant_years_{{ sex }},
    {% endfor -%}
    {{ sum_by_age("births_by_mother", 45) }} as births_by_mother,
    sum(migration_trimmed) as migration_trimmed
{%- endmacro %}
