version: 2

seeds:
  - name: wpp2022_phase3_countries
    description: >
      The 48 countries and areas that had entered phase III of the fertility transition by 2021, according to
      footnote 35 of the WPP 2022 methodology report.
    config:
      column_types: {location_id: integer, name: varchar}
