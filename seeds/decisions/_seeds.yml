version: 2

seeds:
  - name: default_methods
    description: >
      The method for each country, where the analyst's decisions/methods.csv names none.
      A row for a group applies to its members, so 900 sets the default for all.
    config:
      column_types: {location_id: integer, choice: varchar, value: varchar, reason: varchar}
