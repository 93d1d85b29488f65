version: 2

models:
  - name: int_decisions_checked
    description: One row per decision of the analyst, with its file, row and reason.
  - name: int_series_screened
    description: One row per series and component, with the reason if the series cannot serve.
  - name: int_tabulations
    description: >
      One row per series, date and sex, with its layout of age groups and its values for all ages
      and for unknown age, in the indicator's unit.
  - name: int_age_layouts
    description: One row per layout and age group (start and span in years), overlaps included.
  - name: int_age_partitions
    description: One row per layout and age group (years) of its finest partition.
  - name: int_counts_checked
    description: >
      One row per tabulation of counts with a total or unknowns: by what share its parts miss the
      total, and the factor (a ratio) that shares the unknowns out.
  - name: int_tabulations_screened
    description: One row per tabulation and component, with the reason if it cannot serve.
  - name: int_tables_ranked
    description: One row per usable table, with its priority in its location and component (1 is best).
    data_tests:
      - unique_key: {name: int_tables_ranked_key, arguments: {columns: [table_id], may_be_empty: true}}
  - name: int_years_contested
    description: One row per usable table and calendar year, with the series that outranks it, if any.
  - name: int_observations_chosen
    description: >
      One row per chosen tabulation and age group. `reported_value` is as published and `value` has
      unknown ages shared out; both are in persons, per person-year, or the indicator's own unit.
  - name: int_donors
    description: One row per country that lacks a component, and country that lends it.
  - name: int_countries_screened
    description: One row per listed country, with the reason if its evidence allows no reconstruction.
  - name: int_countries
    description: One row per estimated country, with its methods and whether `locations` selects it.
    data_tests:
      - unique_key: {name: int_countries_key, arguments: {columns: [location_id]}}
