prospects:
  target: workspace
  outputs:
    workspace:
      type: duckdb
      threads: 4
      # The analyst's decisions are read into memory; the store and the revision are attached.
      path: ":memory:"
      database: revision
      attach:
        - alias: revision
          path: "{{ env_var('PROSPECTS_DATABASE', env_var('PROSPECTS_WORKSPACE', 'workspace') ~ '/revision.duckdb') }}"
          options:
            # A row of age schedules weighs 9 kB, and a row group must fit in memory.
            row_group_size: 8192
      plugins:
        - module: prospects.revision.dbt_plugin
