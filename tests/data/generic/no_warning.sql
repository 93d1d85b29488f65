{#- Lists the rows of quality_warnings of one kind. -#}
{% test no_warning(model, kind) %}
{{ config(severity="warn") }}
select * from {{ model }}
where kind = '{{ kind }}'
{% endtest %}
