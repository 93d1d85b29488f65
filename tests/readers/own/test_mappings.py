"""Mapping files: their keys, their errors, and those that the project ships."""

import pytest

from prospects.errors import InputError
from prospects.readers.options import ImportOptions
from prospects.readers.own.mapping import plan
from shared_files import CHECKOUT, SHARED, needs_shared

EXAMPLE = CHECKOUT / "templates" / "mapping.yml"
EVIDENCE = CHECKOUT / "mappings" / "evidence.yml"
FORMATS = CHECKOUT / "mappings" / "formats.yml"
NORWAY = "constants: {location: NO, date: 2010, indicator: %s, unit: %s}\n"
DEATHS = NORWAY % ("deaths", "persons")


def test_the_example_sums_districts(read, write):
    lines = (
        "North,Infants,10,20",
        "South,Infants,1,2",
        "All districts,Infants,11,22",
        "North,NS,3,",
    )
    flat = read(write("census_2017.csv", "District,Age band,Men,Women", *lines), mapping=EXAMPLE)
    assert flat[["sex", "is_age_unknown", "value"]].to_numpy().tolist() == [
        ["male", False, 11],
        ["male", True, 3],
        ["female", False, 22],
    ]


def test_the_example_scales_errors_but_not_denominators(read, write):
    header = "Survey,Year,Mother's age,Rate,Error,Woman-years"
    path = write("fertility.csv", header, "A,2007,15-19,40,8,600", "A,2007,20-24,-99,-99,0")
    flat = read(path, mapping=EXAMPLE)
    assert flat[["value", "standard_error", "denominator"]].to_numpy().tolist() == [
        [0.04, 0.008, 600]
    ]
    assert flat["catalog"].tolist() == ["A survey"]


def test_plan_skips_gives_options_or_stands_aside(tmp_path):
    options = ImportOptions(mapping=EXAMPLE, sex="male")
    assert plan(tmp_path / "Codebook.csv", options) == "a list of codes, not a series"
    assert plan(tmp_path / "wpp" / "e0.txt", options) == ImportOptions(sex="male", edition=2022)
    assert plan(tmp_path / "e0.txt", options) == ImportOptions(sex="male")
    assert plan(tmp_path / "census.csv", options) == options


def test_the_reading_follows_the_meaning_of_the_entry(read, write):
    path = write("a.csv", "value", "5")
    first = read(path, DEATHS).attrs["reading"]
    assert read(path, f"# a comment\n{DEATHS}").attrs["reading"] == first
    assert read(path, NORWAY % ("births", "persons")).attrs["reading"] != first


def test_rates_are_pooled_by_their_denominators(read, write):
    path = write("a.csv", "zone,age,value,denominator", "a,15-19,0.1,100", "b,15-19,0.2,300")
    flat = read(path, NORWAY % ("asfr", "share") + "sum_over: zone")
    assert flat[["value", "denominator"]].to_numpy().ravel() == pytest.approx([0.175, 400])


@pytest.mark.parametrize(
    ("lines", "yaml", "message"),
    [
        ("zone,value/a,1/Total,1", DEATHS, "row 3: the total in column 'zone'"),
        ("zone,value/a,1/a,1", DEATHS, "row 3: repeats row 2"),
        ("zone,cause,value/a,x,1/a,y,2", DEATHS, "'cause', which has no role"),
        ("zone,value/a,1/b,2", NORWAY % ("tfr", "share"), "needs its denominator"),
    ],
)
def test_wrong_sums_are_refused(read, write, lines, yaml, message):
    with pytest.raises(InputError, match=message):
        read(write("a.csv", *lines.split("/")), yaml + "sum_over: zone")


def test_repeats_are_refused_separated_or_left_out(read, write):
    path = write("a.csv", "year,age,value", "2000,0,5", "2000,0,6", "2000,1,7", "2001,0,8")
    yaml = "constants: {location: Norway, indicator: deaths, unit: persons}\n"
    with pytest.raises(InputError, match="conflicting values"):
        read(path, yaml)
    assert read(path, yaml + "repeats: separate")["series"].tolist() == [0, 1, 0, 0]
    assert read(path, yaml + "repeats: skip")["value"].tolist() == [8]


def test_rows_without_a_location_are_counted(read, write):
    path = write("a.csv", "location,year,tfr", ",2000,3", "Peru,2000,2.9", "Peru,2001,99")
    with pytest.raises(InputError, match="row 2, column location"):
        read(path)
    flat = read(path, "empty_location: skip\nout_of_range: skip", unit="per woman")
    assert flat["source_row"].tolist() == [3]
    assert "1 rows without a location" in flat.attrs["notes"]
    assert "1 impossible values, the first in row 4" in flat.attrs["notes"]


@pytest.mark.parametrize(("date_is", "start"), [("start", 2010), ("middle", 2008), ("end", 2006)])
def test_a_date_is_placed_in_its_period(read, write, date_is, start):
    path = write("a.csv", "value,period_years,recall_years", "2,4,3")
    flat = read(path, NORWAY % ("tfr", "share") + f"date_is: {date_is}")
    assert flat[["time_start", "time_span", "collected_at"]].to_numpy().tolist() == [
        [start, 4, start + 5]
    ]


def test_a_header_of_two_rows(read, write):
    path = write("a.csv", "Deaths", ",2010,,2011,", "Age,Men,Women,Men,Women", "0,1,2,3,4")
    flat = read(path, "header_row: 2\nheader_rows: 2", location="TUV", indicator="deaths")
    assert flat["time_start"].tolist() == [2010, 2010, 2011, 2011]
    assert flat["sex"].tolist() == ["male", "female", "male", "female"]


@pytest.mark.parametrize(
    ("yaml", "message"),
    [
        ("colums: {age: x}", "unknown key 'colums'. Did you mean columns"),
        ("columns: {agee: x}", "columns: unknown key 'agee'"),
        ("columns: [age", "line 1: not valid YAML"),
        ("missing: a\nmissing: b", "line 2: .*'missing' is given twice"),
        ("- a", "expected lines of 'key: value'"),
        ("# nothing", "the mapping is empty"),
        ("constants: {catalog: {year}}", "put quotes around"),
        ("files: [{skip: no}]", "entry 1: needs match"),
        ("files: [{match: a.csv, skip: }]", "skip takes a reason"),
        ("files: [{match: a.csv, options: {sex: x}}]", "entry 1: --sex 'x'"),
        ("repeats: maybe", "not one of refuse, separate, skip"),
        ("header_row: 0", "not a whole number from 1"),
        (DEATHS + "keep: {value: 7}", "leaves no row"),
    ],
)
def test_a_bad_mapping_says_where(read, write, yaml, message):
    with pytest.raises(InputError, match=message):
        read(write("a.csv", "value", "5"), yaml)


@needs_shared
def test_national_tables_meet_their_own_totals(read):
    national = SHARED / "data" / "formats" / "national"
    india = read(national / "india" / "DDW-0000C-13.csv", mapping=FORMATS)
    is_total = india["age_start"].isna() & ~india["is_age_unknown"]
    totals = india[is_total].set_index("sex")["value"].to_dict()
    assert india[~is_total].groupby("sex")["value"].sum().to_dict() == totals
    assert totals["both"] == totals["female"] + totals["male"] == 1_210_854_977
    mexico = read(national / "mexico" / "Poblacion_01.xlsx", mapping=FORMATS)
    assert mexico["value"].tolist() == [97_483_412, 103_263_388, 112_336_538, 126_014_024]
    zealand = read(next(national.glob("new_zealand/*_Data_*")), mapping=FORMATS)
    # The published count of 2013. Cells are rounded at random to multiples of three.
    assert zealand.groupby("time_start")["value"].sum().iloc[-1] == pytest.approx(4_242_048, abs=50)


@needs_shared
def test_no_observation_of_total_fertility_is_lost(read):
    flat = read(SHARED / "data/evidence/fertility/tfr_observations.csv", mapping=EVIDENCE)
    assert flat["source_row"].nunique() == len(flat) == 12_709
    assert (flat["process"] == "Estimate").sum() == 4_936
