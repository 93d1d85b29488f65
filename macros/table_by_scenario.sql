{#- A table filled one scenario at a time, so that no hash table outgrows memory.
    The model reads `getvariable('scenario')`, and must depend on the seed `scenarios`. -#}
{% materialization table_by_scenario, adapter="duckdb" %}
    {%- set target = this.incorporate(type="table") -%}
    {%- set scenarios = run_query("select scenario from " ~ ref("scenarios")).columns[0].values() -%}
    {% for scenario in scenarios %}
        {% call statement("main") %}
            set variable scenario = {{ sql_text(scenario) }};
            {{ "create or replace table " ~ target ~ " as" if loop.first else "insert into " ~ target }}
            {{ compiled_code }}
        {% endcall %}
    {% endfor %}
    {% do adapter.commit() %}
    {{ return({"relations": [target]}) }}
{% endmaterialization %}
