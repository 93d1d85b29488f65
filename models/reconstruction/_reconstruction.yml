version: 2

models:
  - name: int_rates_estimated
    description: One row per country and year, with death and fertility rates per person-year and boys per girl.
  - name: int_migration_patterns
    description: One row per model pattern and direction, with shares by sex and age that sum to 1.
  - name: int_migration_reported
    description: One row per country and year with evidence of net migration, in persons.
  - name: int_base_populations
    description: One row per country, with persons by sex and age on 1 January of start_year.
  - name: int_migration_fitted
    description: One row per country and year, with the net migrants (persons) that meet its benchmarks.
  - name: int_world_scope
    description: One row. Whether the countries with evidence make up a world whose migration must cancel.
  - name: int_migration_balanced
    description: One row per country and year, with net migration (persons) before and after the world balance.
  - name: int_countries_reconstructed
    description: >
      One row per country and year to base_year, with schedules of population, deaths, migration and
      births (persons) and exposure (person-years). Death rates are kept only where an age has no exposure.
