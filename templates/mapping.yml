# prospects import FOLDER --mapping mapping.yml
# The first entry that matches a file serves it. docs/own-tables.md explains every key.
files:
  # District,Age band,Men,Women
  - match: census*.csv
    columns: {age: Age band}
    constants: {location: Tuvalu, date: 2017-11-12, indicator: population, unit: persons}
    values:
      Men: {sex: male}
      Women: {sex: female}
    labels:
      age: {Infants: "0", NS: Unknown}
    drop: {District: All districts}
    sum_over: District

  # Survey,Year,Mother's age,Rate,Error,Woman-years
  - match: fertility.csv
    columns: {age: Mother's age, value: Rate, standard_error: Error, denominator: Woman-years}
    constants:
      location: Tuvalu
      indicator: asfr
      unit: per_1000
      process: Survey
      catalog: "{Survey} survey"
    missing: [-99]

  - match: wpp/*.txt
    options: {edition: 2022}

  - match: codebook.*
    skip: a list of codes, not a series
