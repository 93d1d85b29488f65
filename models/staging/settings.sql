-- One row. Defaults, then revision.yml, then dbt vars. An unknown name or bad value is an error.
select unnest(resolve_settings({{ command_line_vars() }}))
