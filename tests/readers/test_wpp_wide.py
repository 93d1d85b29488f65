import pytest

from prospects.errors import InputError
from shared_files import SHARED, needs_shared

DATA = SHARED / "data"


def ages(flat):
    groups = flat[["age_start", "age_span"]].drop_duplicates().fillna(-1)
    return list(groups.itertuples(index=False, name=None))


@pytest.mark.parametrize(
    ("name", "age", "column", "expected"),
    [
        ("popF", "0", "2021", ("population", "female", "estimate", "2022 pop", 2022, 0, 2500)),
        ("popMprojLow", "7", "2022", ("population", "male", "low", "2022 pop", 2023, 0, 2500)),
        ("popF", "0-4", "2020", ("population", "female", "estimate", "2019 pop", 2020.5, 0, 2500)),
        (
            "popproj80u",
            None,
            "2031",
            ("population", "both", "upper_80", "2022 pop_total", 2032, 0, 2500),
        ),
        ("mxB", "3", "2100", ("mx", "both", "medium", "2022 mx", 2100, 1, 2.5)),
        ("mxM5", "0", "2020-2025", ("mx", "male", "medium", "2022 mx5", 2020, 5, 2.5)),
        ("mxM", "0", "1950-1955", ("mx", "male", "estimate", "2019 mx", 1950.5, 5, 2.5)),
        (
            "percentASFR",
            "12",
            "2022",
            ("pasfr", "both", "medium", "2022 percentASFR", 2022, 1, 0.025),
        ),
        ("e0Fproj", None, "2030", ("e0", "female", "medium", "2022 e0", 2030, 1, 2.5)),
        ("tfrproj95l5", None, "2020-2025", ("tfr", "both", "lower_95", "2022 tfr5", 2020, 5, 2.5)),
        ("births", None, "2021", ("births", "both", "estimate", "2022 births", 2021, 1, 2500)),
        (
            "cdr",
            None,
            "1950",
            ("crude_death_rate", "both", "estimate", "2022 cdr", 1950, 1, 0.0025),
        ),
        ("q05MprojMed", "0-4", "2022", ("qx", "male", "medium", "2022 q05", 2022, 1, 0.0025)),
        (
            "migration",
            None,
            "2020-2025",
            ("net_migration", "both", "medium", "2019 migration", 2020.5, 5, 2500),
        ),
    ],
)
def test_name_and_layout_give_meaning_date_and_unit(write, read, name, age, column, expected):
    header, cell = ("age|", f"{age}|") if age else ("", "")
    flat = read(write(f"{name}.txt", f"country_code|{header}{column}", f"404|{cell}2.5"))
    flat["catalog"] = flat["catalog"].str.removeprefix("WPP ")
    names = ["indicator", "sex", "variant", "catalog", "time_start", "time_span", "value"]
    assert list(flat[names].itertuples(index=False, name=None)) == [expected]


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("0 1 2 5 100", [(0, 1), (1, 1), (2, 1), (5, 1), (100, -1)]),
        ("0 1 5 10 100", [(0, 1), (1, 4), (5, 5), (10, 5), (100, -1)]),
        ("0 5 10", [(0, 5), (5, 5), (10, 5)]),
        ("0 1-4 5-9 10+", [(0, 1), (1, 4), (5, 5), (10, -1)]),
        ("80", [(80, 1)]),
        ("99 100 101 110", [(99, 1), (100, 1), (101, 1), (110, -1)]),
    ],
)
def test_ages(write, read, labels, expected):
    rows = [f"4|{label}|0.1" for label in labels.split()]
    assert ages(read(write("mxF.txt", "country_code|age|1950", *rows))) == expected


def test_an_open_group_after_25000_numeric_ages(write, read):
    rows = [f"{location}|{age}|1" for location in range(1, 251) for age in range(100)]
    flat = read(write("popF.txt", "country_code|age|2021", *rows, "250|100+|7"))
    assert len(flat) == 25_001
    assert ages(flat.tail(1)) == [(100, -1)]
    assert flat["source_row"].iloc[-1] == 25_002


def test_dependency_definitions_are_series_of_their_own(write, read):
    path = write("oadrBprojMed.txt", "country_code|age|2022", "4|60+ / 15-59|8", "4|65+ / 15-64|5")
    flat = read(path)
    assert flat[["series", "category", "value"]].to_numpy().tolist() == [
        [0, "60+ / 15-59", 0.08],
        [1, "65+ / 15-64", 0.05],
    ]


def test_missing_cells_are_counted_and_leave_no_empty_series(write, read):
    header = "country|country_code|1940-1945|1945-1950|Source"
    flat = read(write("tfr_supplemental.txt", header, "A|4||NA|x", "B|8||5|y"))
    assert flat[["series", "location_id", "value"]].to_numpy().tolist() == [[0, 8, 5]]
    assert "empty or NA: 3" in flat.attrs["notes"]


def test_the_edition_comes_from_option_years_siblings_path_or_default(write, read):
    def edition(path, **options):
        flat = read(path, **options)
        return flat["edition"].iloc[0], flat.attrs["notes"].split("(")[1].split(")")[0]

    undecided = ("country_code|1950|1951", "4|1.05|1.05")
    assert edition(write("sexRatio.txt", *undecided)) == (2022, "assumed; --edition sets another")
    assert edition(write("wpp2019/sexRatio.txt", *undecided))[0] == 2022
    assert edition(write("WPP 2024/a/sexRatio.txt", *undecided)) == (2024, "from its path")
    tfr = write("wpp2022/tfr.txt", "country_code|1950|1951|2023|last.observed", "4|7|7|5|2023")
    assert edition(tfr) == (2024, "from its years")
    sibling = write("wpp2022/sexRatio.txt", *undecided)
    assert edition(sibling) == (2024, "from the files beside it")
    assert edition(sibling, edition=2022) == (2022, "from --edition")
    assert "looks like another revision's" in edition(tfr, edition=2022)[1]


def test_an_unknown_name_asks_for_what_it_lacks(write, read):
    path = write("mine.txt", "country_code|age|2021", "4|0|1.5")
    with pytest.raises(InputError, match="Give --indicator"):
        read(path)
    with pytest.raises(InputError, match="Give --sex"):
        read(path, indicator="population")
    flat = read(path, indicator="population", sex="male", variant="high")
    assert flat[["sex", "variant", "value"]].to_numpy().tolist() == [["male", "high", 1500]]


def test_a_name_outranks_an_option_and_says_so(write, read):
    flat = read(write("e0F.txt", "country_code|1950", "4|40"), sex="male")
    assert flat["sex"].tolist() == ["female"]
    assert "--sex male is not applied" in flat.attrs["notes"]


@pytest.mark.parametrize(
    ("name", "lines", "message"),
    [
        ("popF", ["age|2021", "0|1", "1|-2"], "row 3: population is negative"),
        ("popF", ["age|2021", "0|1", "old|2"], "row 3, column age: 'old' is not an age"),
        ("popF", ["age|2021", "9-5|1"], "'9-5' is not an age"),
        ("popF", ["age|2021", "0|1", "0|2"], "rows 2 and 3: conflicting values, 1000 and 2000"),
        ("popF", ["age|2015-2020", "0|1"], "a population has a date"),
        ("percentASFR", ["age|2021", "20|101"], "row 2: pasfr cannot be above 1"),
        ("tfr", ["1950|19S1", "1|1"], "column '19s1' is not a year"),
        ("tfr", ["age|1950", "0|1"], "has an age column"),
        ("mxF", ["1950", "1"], "has no age column"),
    ],
)
def test_bad_tables(write, read, name, lines, message):
    path = write(f"{name}.txt", f"country_code|{lines[0]}", *(f"4|{row}" for row in lines[1:]))
    with pytest.raises(InputError, match=message):
        read(path)


@needs_shared
def test_published_world_population_of_2022_is_dated_1_january_2023(write, read):
    flat = read(write("popprojMed.txt", (DATA / "wpp2022/popprojMed.txt").read_bytes()))
    world = flat[flat["location_id"] == 900].set_index("time_start")["value"]
    assert world[2023] == 8_008_551_995
    assert flat["location_id"].nunique() == 285


@needs_shared
def test_published_death_rates_of_2019_lose_only_their_repeats(write, read):
    flat = read(write("mxM.txt", (DATA / "wpp2019/mxM.txt").read_bytes()))
    assert len(flat) == 249 * 22 * 30
    assert flat["time_start"].min() == 1950.5
    assert ages(flat)[:3] == [(0, 1), (1, 4), (5, 5)]
    assert "dropped 300 values" in flat.attrs["notes"]


@pytest.mark.parametrize(
    ("folder", "last", "edition"),
    [
        ("wpp2010", "2005-2010", 2010),
        ("files", "2005-2010", 2012),
        ("wpp2015", "2010-2015", 2015),
        ("files", "2010-2015", 2017),
        ("wpp2015", "2015-2020", 2019),
    ],
)
def test_revisions_with_the_same_years_are_told_apart_by_path(write, read, folder, last, edition):
    flat = read(write(f"{folder}/tfr.txt", f"country_code|1950-1955|{last}", "4|7|6"))
    assert set(zip(flat["edition"], flat["variant"], strict=True)) == {(edition, "estimate")}
