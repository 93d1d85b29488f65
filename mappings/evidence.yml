# Censuses, surveys, registers and crises from many producers: the evidence of
# `make evidence-revision`. Files with DemoData's own fields need no entry.
defaults:
  empty_location: skip  # former states and parts of countries have no code

files:
  # What is no series, or repeats another file

  - {match: coverage_by_location.csv, skip: "counts of the evidence, not a series"}
  - {match: demodata_code_lists.csv, skip: "a list of codes, not a series"}
  - {match: undata_table22_footnotes.csv, skip: "footnotes, not a series"}
  - {match: census_dates.csv, skip: "dates without values; each census carries its own"}
  - {match: un_workbook_antigua/*, skip: "an analyst's draft choices, not evidence"}
  - match: covid_excess_deaths_who_year.csv
    skip: the same deaths as the file by age and sex, which would count twice

  # Covariates

  - match: covariates_and_registration_completeness.csv*
    constants: {process: Estimate, method: Model-based, source: UNPD covariates}
    values:
      BR_Completeness: {indicator: birth_completeness}
      DR_Completeness: {indicator: death_completeness}
      EducYrsF: {indicator: years_of_schooling, sex: female}
      EducYrsM: {indicator: years_of_schooling, sex: male}
      LDI: {indicator: income_per_capita}
      Q5: {indicator: qx, age: 0-4, sex: both, category: covariate}
    ignore: TFR  # an earlier revision's estimate

  # Population

  - match: demodata_census_age1_latin_america.csv*
    columns: {date: TimeMid, sex: SexName, age: AgeLabel, concept: StatisticalConceptName, value: DataValue}
    constants:
      indicator: population
      unit: persons
      process: Census
      method: Direct
      source: DemoData
      catalog: "{LocName} {TimeLabel} Census"
      reliability: fair
    labels:
      age: {"": Unknown}
    ignore: [TimeStart, AgeStart, AgeSpan]
    repeats: skip  # the two tables of Honduras 1961 cannot be told apart

  - match: ipums_census_samples_age1.csv*
    columns: {age: age, process: sample, subgroup: sample, catalog: sample, value: population}
    constants: {indicator: population, unit: persons, method: Sample, source: IPUMS, reliability: low}
    labels:
      age: {"": Unknown}
      process:
        India 1983: Survey
        India 1987: Survey
        India 1993: Survey
        India 1999: Survey
        India 2004: Survey
        Puerto Rico 2005: Survey
        South Africa 2007: Survey
        "*": Census
      subgroup:
        Brazil 1960: without the northern states
        Germany 1971 (East): East Germany
        Germany 1981 (East): East Germany
        Germany 1987 (West): West Germany
        Iraq 1997: without the Kurdish governorates
        Malaysia 1970: part of the country
        Malaysia 1980: part of the country
        Palestine 2007: part of the country
        Sudan 2008: with South Sudan
        "*": ""
    open_from: 80  # each sample's highest age holds all older people

  - match: national_census_age1.csv
    columns: {date: year, catalog: source, value: population}
    constants: {indicator: population, unit: persons, process: Census, method: Direct, source: NSO, reliability: fair}
    labels:
      date: {1971: 1971-04-01, 2002: 2002-10-09, 2010: 2010-10-14, 2011: 2011-02-09, 2019: 2019-08-24}
      age: {NotStated: Unknown}

  - match: undata_table22_both_sexes.csv*
    columns: {process: record_type, concept: record_type, status: reliability, edition: source_year, value: value}
    constants: {indicator: population, unit: persons, source: DYB, catalog: UNdata table 22}
    labels:
      process:
        Census - de facto - complete tabulation: Census
        Census - de jure - complete tabulation: Census
        Estimate - de facto: Estimate
        Estimate - de jure: Estimate
        Sample survey - de facto: Survey
        Sample survey - de jure: Survey
      concept:
        Census - de facto - complete tabulation: de_facto
        Census - de jure - complete tabulation: de_jure
        Estimate - de facto: de_facto
        Estimate - de jure: de_jure
        Sample survey - de facto: de_facto
        Sample survey - de jure: de_jure
      status: {"Final figure, complete": final, Provisional figure: provisional}
    keep: {area: Total}
    ignore: [footnotes, export]
    repeats: skip  # two tables of one year are interleaved in no fixed order

  - match: who_reported_population_age5.csv*
    columns: {age: age_label, value: population}
    constants:
      date: "{year}-07-01"
      indicator: population
      unit: persons
      process: Estimate
      method: Official estimate
      source: WHO MDB
      note: may cover only the area in which deaths are registered
    ignore: [age_start, age_span]

  - match: census_net_error_observed.csv
    constants:
      indicator: census_net_error
      unit: percent
      source: UNPD
      catalog: "{Location} {ShortName}"
      note: "DataCatalogID {DataCatalogID}"
    values:
      NetEnum_B_PES: {sex: both, category: PES, process: Survey, method: Direct}
      NetEnum_F_PES: {sex: female, category: PES, process: Survey, method: Direct}
      NetEnum_M_PES: {sex: male, category: PES, process: Survey, method: Direct}
      NetEnum_B_DA: {sex: both, category: DA, process: Estimate, method: Indirect}
      NetEnum_F_DA: {sex: female, category: DA, process: Estimate, method: Indirect}
      NetEnum_M_DA: {sex: male, category: DA, process: Estimate, method: Indirect}

  - match: census_net_error_modelled.csv*
    constants: {indicator: census_net_error, unit: percent, process: Estimate, method: Model-based, source: UNPD}
    values:
      NetEnum: {sex: both, category: expected}
      NetEnum_F_Diff: {sex: female, category: expected_sex_difference}
      NetEnum_M_Diff: {sex: male, category: expected_sex_difference}

  # Fertility

  - match: tfr_observations.csv
    columns: {process: source, value: tfr}
    constants: {indicator: tfr, source: bayesTFR}
    date_is: middle
    repeats: separate

  - match: tfr_reverse_survival.csv*
    columns: {date: year, collected_at: DateFormtd, value: TFR}
    constants:
      indicator: tfr
      unit: per woman
      process: Census
      method: Reverse survival
      source: IndirectFertility
      catalog: "Population of {DateFormtd}"
      note: "DemoData series {SeriesID}"
      reliability: low
    ignore: births  # the same children as the rates, and not registered births
    date_is: middle
    out_of_range: skip

  # The rates refer to the three and the five years before the survey.
  - match: dhs_survey_tfr_u5mr.csv
    columns: {catalog: SurveyId}
    constants: {date: "{SurveyYear}.5", collected_at: "{SurveyYear}.5", process: DHS, method: Direct, source: DHS Program}
    values:
      TFR: {indicator: tfr, period_years: 3}
      u5mort: {indicator: qx, age: 0-4, sex: both, unit: per_1000, period_years: 5}
    date_is: end

  - match: asfr_survey_birth_histories.csv
    columns: {process: survey_type, catalog: survey_id, note: level, denominator: person_years, value: asfr}
    constants: {indicator: asfr, unit: per woman, method: Birth histories, source: DHS Program, collected_at: "{survey_year}.5"}
    sum_over: years_before_survey  # a calendar year straddles two of them
    ignore: births

  - match: hfd_asfr_age1.csv*
    columns: {catalog: hfd_code, value: asfr}
    constants: {indicator: asfr, process: VR, method: Direct, source: HFD, edition: 2023, reliability: high}
    labels:
      age: {12-: "12"}

  - match: dyb_births_by_mother_age.csv
    columns: {reliability: code, concept: code, status: code, process: code}
    constants: {method: Direct, source: DYB, catalog: Demographic Yearbook table 10}
    values:
      births_total: {indicator: births, sex: both, unit: persons}
      births_female: {indicator: births, sex: female, unit: persons}
      births_male: {indicator: births, sex: male, unit: persons}
      rate_per_1000: {indicator: asfr, unit: per_1000}
    labels:
      age: {Unknown - Inconnu: Unknown, Unknown - Inconnu14: Unknown, Unknown - Inconnu16: Unknown}
      process: {(|): Survey, (|)1: Survey, "*": VR}
      reliability:
        (C): high
        (C)11: high
        (+C): high
        "* (C)": high
        "* (+C)": high
        (|): ""
        (|)1: ""
        (...): ""
        "*": low
      concept:
        (+C): registration
        (+U): registration
        "* (+C)": registration
        "* (+U)": registration
        (|): ""
        (|)1: ""
        "*": occurrence
      status: {"* (C)": provisional, "* (U)": provisional, "* (+C)": provisional, "* (+U)": provisional, "*": final}

  - match: births_by_mother_age_sweden.csv
    columns:
      date: TimeLabel
      age: AgeLabel
      source: DataSourceShortName
      edition: DataSourceYear
      reliability: DataReliabilityName
      value: DataValue
    constants: {indicator: births, unit: persons, process: VR, method: Direct, concept: occurrence, catalog: "Births, {series}"}
    labels:
      reliability: {High quality: high}
    keep: {series: [abridged, complete reconciled with abridged]}  # the other two repeat these
    ignore: note

  - match: who_registered_births_by_sex.csv
    constants: {indicator: births, unit: persons, process: VR, method: Direct, source: WHO MDB}
    values: {births_female: {sex: female}, births_male: {sex: male}}

  - match: demodata_registered_births_by_sex.csv
    columns: {source: source, value: births}
    constants: {indicator: births, unit: persons, process: VR, method: Direct}
    labels:
      source: {Demographic Yearbook: DYB, Eurostat Database: Eurostat, Human Mortality Database: HMD, "*": NSO}

  - match: hmd_births_norway.csv
    constants: {indicator: births, unit: persons, process: VR, method: Direct, source: HMD, reliability: high}
    values: {births_female: {sex: female}, births_male: {sex: male}, births_total: {sex: both}}

  - match: srb_estimates_chao_2019.csv
    columns: {value: srb_per_100}
    constants: {indicator: srb, unit: per_100, process: Estimate, method: Model-based, source: Chao et al., edition: 2019}

  # Mortality

  - match: hmd_age1.csv*
    constants: {method: Direct, reliability: high}
    values:
      population_1jan: {indicator: population, unit: persons, date: "{year}-01-01", process: Estimate, is_adjusted: true}
      deaths: {indicator: deaths, unit: persons, date: "{year}", process: VR}
      exposure: {indicator: exposure, date: "{year}", process: VR}
      mx: {indicator: mx, unit: share, date: "{year}", process: VR, denominator: exposure}

  - match: who_deaths_age5_americas.csv*
    constants: {indicator: deaths, unit: persons, process: VR, method: Direct, source: WHO MDB}
    values: {deaths_female: {sex: female}, deaths_male: {sex: male}}
    labels:
      age: {UNK: Unknown}

  - match: lambda_life_tables.csv
    columns: {value: mx}
    constants: {indicator: mx, unit: share, process: Estimate, method: Life table, source: LAMBdA, is_adjusted: true}
    open_from: 85

  - match: igme_2022_u5mr.csv*
    columns: {date: time_mid, category: variant, value: median}
    constants: {indicator: qx, age: 0-4, sex: both, unit: per_1000, process: Estimate, method: Model-based, source: UN IGME, edition: 2022}
    labels:
      category: {with crises: with_crises, without crises: without_crises}
    drop: {time_mid: [2022.5, 2023.5, 2024.5, 2025.5, 2026.5, 2027.5, 2028.5, 2029.5, 2030.5]}  # extrapolated

  - match: igme_2021_nmr_imr_u5mr.csv
    constants: {sex: both, unit: percent, process: Estimate, method: Model-based, source: UN IGME, edition: 2021, category: with_crises}
    values:
      nmr_percent: {indicator: neonatal_mortality}
      imr_percent: {indicator: qx, age: 0-0}
      u5mr_percent: {indicator: qx, age: 0-4}

  - match: dhs_sibling_35q15.csv
    columns: {date: Reference_period, catalog: SurveyId, recall_years: tips, lower: ci_l, upper: ci_u, value: est}
    constants: {indicator: qx, age: 15-49, period_years: 7, process: DHS, method: Sibling histories, source: Masquelier et al., edition: 2024}
    labels:
      recall_years: {0-6: 3.5, 7-13: 10.5, 14-20: 17.5}
    date_is: middle

  - match: death_registration_completeness.csv
    columns: {denominator: expected_deaths, value: death_comp}
    constants: {indicator: death_completeness, unit: percent, process: Estimate, method: Registered over expected deaths, source: Karlinsky}

  # Crises

  - match: conflict_deaths_ucdp.csv
    columns: {category: type, value: deaths}
    constants: {indicator: crisis_deaths, process: Estimate, source: UCDP}
    labels:
      category: {intrastate: conflict, interstate: conflict, non-state conflict: conflict, one-sided violence: genocide}
    sum_over: type

  - match: battle_deaths_prio.csv
    columns: {location: loc_id, value: bdeadbes, otherwise: bdeadlow, lower: bdeadlow, upper: bdeadhig}
    constants:
      indicator: crisis_deaths
      category: conflict
      process: Estimate
      source: PRIO
      note: battle deaths; the low estimate stands in where there is no best one
    missing: -999
    drop:  # UCDP counts the same deaths from 1989
      year: [1989, 1990, 1991, 1992, 1993, 1994, 1995, 1996, 1997, 1998, 1999, 2000, 2001, 2002, 2003, 2004, 2005, 2006, 2007, 2008]
    sum_over: conflict_id

  - match: disaster_deaths_emdat.csv
    columns: {category: type, value: deaths}
    constants: {indicator: crisis_deaths, process: Estimate, source: EM-DAT}
    labels:
      category: {storm: cyclone, drought: famine}

  - match: covid_excess_deaths_who_age_sex.csv
    columns: {method: type, value: excess.mean}
    constants: {indicator: crisis_deaths, category: covid_19, process: Estimate, source: WHO, edition: 2023}
    labels:
      method: {reported: Reported, predicted: Model-based}

  - match: covid_vaccination_*.csv
    columns: {date: Date}
    constants: {indicator: covid_vaccinated, process: Register, source: Johns Hopkins}
    values:
      People_partially_vaccinated: {category: at_least_one_dose}
      People_fully_vaccinated: {category: full}

  # Migration

  - match: unhcr_stocks_origin_asylum.csv*
    columns: {partner: origin_loc_id, value: refugees}
    constants: {date: "{year}-12-31", indicator: refugee_stock, process: Register, source: UNHCR}
    sum_over: coo_name  # origins without a code are pooled

  - match: unhcr_refugees_age_sex.csv*
    columns: {location: loc_id, partner: origin_loc_id}
    constants:
      date: "{year}-12-31"
      indicator: refugee_stock
      process: Register
      source: UNHCR
      subgroup: of recorded age and sex
    values:
      f_0_4: {sex: female, age: 0-4}
      f_5_11: {sex: female, age: 5-11}
      f_12_17: {sex: female, age: 12-17}
      f_18_59: {sex: female, age: 18-59}
      f_60: {sex: female, age: 60+}
      m_0_4: {sex: male, age: 0-4}
      m_5_11: {sex: male, age: 5-11}
      m_12_17: {sex: male, age: 12-17}
      m_18_59: {sex: male, age: 18-59}
      m_60: {sex: male, age: 60+}
    missing: 0  # stands for "not recorded" as well
    sum_over: [coo_name, location, loc_type, acc_type]
