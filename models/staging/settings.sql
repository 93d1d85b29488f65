-- One row. Defaults, then revision.yml, then dbt vars. An unknown name or bad value is an error.
select unnest(resolve_settings({{ sql_text(tojson(invocation_args_dict.get("vars") or {})) }}))
