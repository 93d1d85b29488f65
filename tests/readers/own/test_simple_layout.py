"""Tables that need no mapping, and those that must not be guessed at."""

import pandas as pd
import pytest

from prospects.errors import InputError
from shared_files import CHECKOUT

TEMPLATE = CHECKOUT / "templates" / "own-table.csv"
KENYA = {"location": "Kenya", "date": "2019-07-01"}
CENSUS = {
    ("female", 0, 15): 9_000_000,
    ("female", 15, 0): 15_000_000,
    ("male", 0, 15): 9_300_000,
    ("male", 15, 0): 14_000_000,
}


def by_cell(flat):
    ages = flat[["age_start", "age_span"]].fillna(0).astype(int)
    keys = zip(flat["sex"], ages["age_start"], ages["age_span"], strict=True)
    return dict(zip(keys, flat["value"], strict=True))


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
def test_the_template_in_each_format(read, tmp_path, suffix):
    path = tmp_path / f"table.{suffix}"
    save = getattr(pd.read_csv(TEMPLATE), f"to_{'excel' if suffix == 'xlsx' else suffix}")
    save(path, index=False)
    flat = read(path)
    totals = flat.groupby("indicator")["value"].sum().to_dict()
    assert totals == {"population": 10_612, "births": 260, "deaths": 97, "tfr": 3.25}
    assert flat.groupby("indicator")["time_span"].max().to_dict()["population"] == 0
    assert flat.loc[flat["is_age_unknown"], "value"].tolist() == [12]
    assert set(flat["location_id"]) == {798}


@pytest.mark.parametrize(
    ("lines", "options"),
    [
        (
            "PAYS;Année;Sexe;Groupe d'âge;Population/Kenya;2019;Femmes;0-14;9000000/"
            "Kenya;2019;Femmes;15+;15000000/Kenya;2019;Hommes;0-14;9300000/"
            "Kenya;2019;Hommes;15+;14000000",
            {},
        ),
        (
            "Edad,H,M/0-14,9300000,9000000/15+,14000000,15000000",
            KENYA | {"indicator": "population"},
        ),
        ("age,pop_female,pop_male/0-14,9000000,9300000/15+,15000000,14000000", KENYA),
        (
            "iso3,sex,age,2019/KEN,F,0-14,9000/KEN,F,15+,15000/KEN,M,0-14,9300/KEN,M,15+,14000",
            {"indicator": "population", "unit": "thousands"},
        ),
        (
            "sex,0-14,15+/female,9000000,15000000/male,9300000,14000000",
            KENYA | {"indicator": "population"},
        ),
        (
            "age,Female population (millions),Male population (millions)/0-14,9,9.3/15+,15,14",
            KENYA,
        ),
        (
            "Census (in thousands)//age,female,male/0-14,9000,9300/15+,15000,14000",
            KENYA | {"indicator": "population"},
        ),
        (
            "Band,W,Blokes/0-14,9000000,9300000/15+,15000000,14000000",
            KENYA | {"indicator": "population", "columns": ("age=band", "female=W", "male=Blokes")},
        ),
    ],
)
def test_layouts_give_the_same_census(read, write, lines, options):
    flat = read(write("census.csv", *lines.split("/")), **options)
    assert by_cell(flat) == pytest.approx(CENSUS)
    described = flat[["location_id", "time_start", "process", "source"]].drop_duplicates()
    assert described.to_numpy().tolist() == [[404, 2019.5, "Census", "Own"]]
    assert "taken to be of process Census" in flat.attrs["notes"]


def test_total_sums_whatever_the_columns_divide(read, write):
    options = KENYA | {"indicator": "deaths", "unit": "persons"}
    sexes = read(write("a.csv", "age,female,male,total", "0,1,2,3"), **options)
    assert sexes["sex"].tolist() == ["female", "male", "both"]
    ages = read(write("b.csv", "sex,0,1,5,Unknown,Total", "male,1,2,3,4,10"), **options)
    assert ages["age_span"].tolist() == [1, 4, 5, pd.NA, pd.NA]
    assert ages["is_age_unknown"].tolist() == [False, False, False, True, False]
    years = read(write("c.csv", "sex,2018,2019,Total", "male,1,2,3"), **options)
    assert years["value"].tolist() == [1, 2]


def test_a_missing_value_does_not_widen_its_neighbours(read, write):
    path = write("a.csv", "age,mx", "0,0.03", "1,0.002", "2,", "5,0.001")
    assert read(path, **KENYA)["age_span"].tolist() == [1, 1, 1]


def test_each_census_is_a_series_and_births_are_one(imported, write):
    path = write(
        "a.csv", "location,year,population,births", "TUV,2012,10700,250", "TUV,2017,10600,260"
    )
    rows = imported([path], "select series_id[10:], process from series order by all")
    assert rows == [
        ("798-births-estimate", "VR"),
        ("798-population-estimate-2012.5", "Census"),
        ("798-population-estimate-2017.5", "Census"),
    ]


def test_an_option_does_not_overrule_a_column(read, write):
    flat = read(write("a.csv", "location,year,tfr", "Peru,2010,2.5"), location="Chile")
    assert flat["location_id"].tolist() == [604]
    assert "--location Chile is not applied" in flat.attrs["notes"]


@pytest.mark.parametrize(
    ("lines", "options", "message"),
    [
        ("year,tfr/2010,2.5", {}, "give --location"),
        ("location,tfr/Peru,2.5", {}, "give --date"),
        ("age,value/0,5", KENYA, "give --indicator"),
        ("age,births,women/15-19,50000,900000", KENYA, "give --indicator"),
        ("age,population/0+,47564", KENYA, "row 2: .* in a country of about .*--unit thousands"),
        ("age,population/0+,47564296.5", KENYA, "row 2: .* not a whole number.*--unit"),
        ("age,asfr/15-19,0.5/20-24,180", KENYA, "row 3: asfr of 180 .*--unit"),
        ("sex,tfr/both,3", KENYA | {"unit": "thousands"}, "does not fit tfr"),
        ("sex,mx/male,0.1", KENYA, "needs ages"),
        ("age,deaths/0,50000/,70000", KENYA, "row 3, column age: .*total or an unknown"),
        ("zone,sex,deaths/north,male,9000/south,male,9000", KENYA, "row 3: .*'zone'"),
        ("residence,sex,deaths/Urban,male,90000", KENYA, "row 2, column residence"),
        ("indicator,value/goats,5", KENYA, "row 2, column indicator: 'goats'"),
        ("sex,tfr,reliability/both,3,so-so", KENYA, "row 2, column reliability"),
        ("sex,tfr,TFR/both,3,4", KENYA, "2 columns named 'tfr'"),
        ("sex,tfr/both,..", KENYA, "every value is missing"),
        ("sex,tfr/both,3", KENYA | {"columns": ("agee=x",)}, "is not ROLE=NAME"),
        ("sex,tfr/both,3", KENYA | {"columns": ("age=x",)}, "has no column 'x'"),
    ],
)
def test_what_is_unclear_is_refused(read, write, lines, options, message):
    with pytest.raises(InputError, match=message):
        read(write("a.csv", *lines.split("/")), **options)


def test_a_stated_unit_is_believed(read, write):
    path = write("a.csv", "age,population", "0+,47564.5")
    assert read(path, **KENYA, unit="persons")["value"].tolist() == [47_564.5]
    assert read(path, **KENYA, unit="thousands")["value"].tolist() == [47_564_500]
