version: 2

models:
  - name: stg_imported_methods
    description: >
      One row per country and choice of method, translated from the standard country_settings_2022.
      It has no rows without that standard, and none for a setting that is left empty.
    data_tests:
      - unique_key:
          name: stg_imported_methods_key
          arguments: {columns: [location_id, choice], may_be_empty: true}
