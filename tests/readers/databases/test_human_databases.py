"""Text files of the Human Mortality and Human Fertility Databases."""

import pytest

from prospects.errors import InputError

SEXES = "  Year    Age    Female    Male    Total"
RATES = "Period fertility rates by calendar year and age (Lexis squares)"


def title(words):
    return f"{words}\tLast modified: 01 Aug 2024;  Methods Protocol: v6 (2017)\n"


def test_a_change_of_territory_is_kept_apart(write, read):
    rows = ["1914-  110+  1.00  2.00  3.00", "1914+  110+  2.00  3.00  5.00"]
    flat = read(write("a.txt", title("France, Total Population, Population size"), SEXES, *rows))
    national = flat[flat["subgroup"].isna()]
    assert national["value"].tolist() == [2, 3, 5]
    assert flat.query("subgroup == 'former territory'")["value"].tolist() == [1, 2, 3]
    columns = ["location_id", "indicator", "time_start", "time_span", "age_start", "source_row"]
    assert national[columns].iloc[0].tolist() == [250, "population", 1914, 0, 110, 5]
    assert flat["age_span"].isna().all()
    assert "territory changed in 1914" in flat.attrs["notes"]


def test_five_year_rates_with_a_gap(write, read):
    row = "1950-1954  1-4  0.002  .  0.003"
    flat = read(write("a.txt", title("Norway, Death rates (period 5x5), "), SEXES, row))
    assert flat["sex"].tolist() == ["female", "both"]
    columns = ["indicator", "time_span", "age_span", "source", "edition", "reliability"]
    assert flat[columns].iloc[0].tolist() == ["mx", 5, 4, "HMD", 2024, "high"]
    assert "skipped 1 value (row 4)" in flat.attrs["notes"]


def test_life_tables(write, read):
    lines = ["Year  Age  mx  qx  ax  lx  dx  Lx  Tx  ex", "2005 0 0.02 0.01 0.1 100 1 99 80 82.75"]
    flat = read(write("a.txt", title("Sweden, Life tables (period 1x1), Males"), *lines))
    assert flat.set_index("indicator")["value"].to_dict() == {"mx": 0.02, "qx": 0.01, "ex": 82.75}
    assert set(flat["sex"]) == {"male"}
    with pytest.raises(InputError, match="--sex"):
        read(write("bare.txt", *lines), location="SWE")


def test_a_file_without_its_title_needs_options(write, read):
    path = write("a.txt", SEXES, "2010  0  1  2  3")
    for options, lacking in (({}, "--indicator"), ({"indicator": "deaths"}, "--location")):
        with pytest.raises(InputError, match=lacking):
            read(path, **options)
    assert set(read(path, indicator="deaths", location="NOR")["location_id"]) == {578}


@pytest.mark.parametrize(
    ("words", "row", "cause"),
    [
        ("Scotland, Deaths (period 1x1)", "2010 0 1 2 3", "'Scotland' is not a whole"),
        ("France, Civilian Population, Deaths", "2010 0 1 2 3", "Civilian Population' is not"),
        ("Norway, Death rates (cohort 1x1)", "2010 0 1 2 3", "birth cohort"),
        ("Norway, Deaths (period 1x1)", "2010 0 1 2", "row 4: has 4 cells"),
        ("Norway, Deaths (period 1x1)", "201 0 1 2 3", "row 4, column Year"),
        ("Norway, Deaths (period 1x1)", "2010 0 1 x 3", "row 4, column Male"),
        ("Norway, Deaths (period 1x1)", "", "no rows"),
    ],
)
def test_bad_files_are_refused(write, read, words, row, cause):
    with pytest.raises(InputError, match=cause):
        read(write("a.txt", title(words), SEXES, row))


def test_fertility_of_one_country(write, read):
    lines = ["Last modified: 19/04/2023", "Year  Age  ASFR", "1967 12- 0.001", "1967 55+ 0.002"]
    flat = read(write("a.txt", f"Norway, {RATES}", *lines))
    assert flat["age_span"].fillna(-1).tolist() == [1, -1]
    columns = ["location_id", "indicator", "source", "edition", "age_start", "value"]
    assert flat[columns].iloc[0].tolist() == [578, "asfr", "HFD", 2023, 12, 0.001]


def test_parts_of_countries_are_reported(write, read):
    rows = [f"{code}  2000  20  0.05" for code in ("GBR_NP", "GBR_SCO", "DEUTE", "DEUTNP")]
    flat = read(write("a.txt", RATES, "Last modified: 14/11/2023", "Code Year Age ASFR", *rows))
    assert flat["location_id"].tolist() == [826, 276]
    assert "known country: GBR_SCO; DEUTE" in flat.attrs["notes"]


def test_other_fertility_tables_are_refused(write, read):
    lines = ["Last modified: 14/11/2023", "Year Age ASFR1 ASFR2", "2000 20 0.1 0.1"]
    with pytest.raises(InputError, match="row 3: the store has no indicator"):
        read(write("a.txt", f"Norway, {RATES}", *lines))
