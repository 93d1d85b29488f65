# Tables as three national statistical offices export them.
files:
  - match: TABLECODE8001_Data_*.csv
    columns: {age: Age group, date: Year, value: Value}
    constants:
      location: New Zealand
      indicator: population
      unit: persons
      process: Census
      source: Stats NZ
      catalog: "New Zealand {Year} Census"
      concept: usual_resident
    labels:
      date: {1996: 1996-03-05, 2001: 2001-03-06, 2006: 2006-03-07, 2013: 2013-03-05}
    keep: {Area: "Total, New Zealand by regional council/area unit"}

  - match: TABLECODE8001_FootnotesLegend_*.csv
    skip: the legend of the flags, not a series

  # The rows for India itself start at age 17, but those of the states and territories are whole.
  - match: DDW-0000C-13.csv
    constants:
      location: India
      date: 2011-02-09
      indicator: population
      unit: persons
      process: Census
      source: Census of India
      catalog: India 2011 Census
    values:
      Total Persons: {sex: both}
      Total Males: {sex: male}
      Total Females: {sex: female}
    drop: {state: India}
    sum_over: state
    ignore: Table Code

  - match: Poblacion_01.xlsx
    header_row: 4
    header_rows: 2
    constants: {location: Mexico, indicator: population, unit: persons, process: Census, source: INEGI}
    values:
      2000 Total: {date: 2000-02-14}
      2005 Total: {date: 2005-10-17}
      2010 Total: {date: 2010-06-12}
      2020 Total: {date: 2020-03-15}
    keep: {Entidad federativa: Estados Unidos Mexicanos}
