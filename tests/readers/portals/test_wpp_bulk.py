import pytest

from prospects.errors import InputError
from shared_files import SHARED, needs_shared

WPP = SHARED / "data" / "formats" / "wpp"
OLD = "LocID,Location,VarID,Variant,Time"
NEW = f"SortOrder,{OLD}"
AGES = "MidPeriod,AgeGrp,AgeGrpStart,AgeGrpSpan"
POPULATION = f"{NEW},{AGES},PopMale,PopFemale,PopTotal"


@pytest.mark.parametrize(
    ("name", "year", "middle", "expected"),
    [
        ("WPP2022_Population1JanuaryBySingleAgeSex.csv", 2022, 2022, (2022, 2022, "estimate")),
        ("WPP2022_PopulationBySingleAgeSex.csv", 2022, 2022.5, (2022, 2022.5, "medium")),
        ("WPP2024_PopulationBySingleAgeSex.csv", 2023, 2023, (2024, 2023.5, "estimate")),
        ("renamed.csv", 2000, 2000.5, (2022, 2000.5, "estimate")),
    ],
)
def test_population_is_dated_and_counted_in_persons(
    write, read, cells, name, year, middle, expected
):
    flat = read(
        write(name, POPULATION, f"1,404,Kenya,2,Medium,{year},{middle},100+,100,-1,1.5,2.001,3.501")
    )
    assert cells(flat, "edition time_start variant") == {expected}
    assert cells(flat, "sex age_start age_span value source_row") == {
        ("male", 100, None, 1500, 2),
        ("female", 100, None, 2001, 2),
    }
    assert "add up to the file's totals in all 1 cases" in flat.attrs["notes"]


def test_a_wrong_total_is_reported_with_its_row(write, read):
    flat = read(write("p.csv", POPULATION, "1,404,Kenya,2,Medium,2000,2000,0,0,1,1,2,4"))
    assert "in 1 of 1 cases, by up to 1,000 (row 2)" in flat.attrs["notes"]


def test_a_five_year_life_table_runs_from_1_july(write, read, cells):
    flat = read(
        write(
            "WPP2019_Life_Table_Medium.csv",
            f"{OLD},SexID,Sex,{AGES},mx,qx,lx,Lx,ex",
            "404,Kenya,2,Medium,2015-2020,2,Female,2018,0,0,1,0.03,0.029,100000,97000,68.5",
            "404,Kenya,2,Medium,2020-2025,3,Total,2023,1,1,4,0.002,0.008,97100,380000,69",
        )
    )
    assert cells(flat, "indicator variant time_start time_span sex age_start age_span value") == {
        ("mx", "estimate", 2015.5, 5, "female", 0, 1, 0.03),
        ("e0", "estimate", 2015.5, 5, "female", None, None, 68.5),
        ("mx", "medium", 2020.5, 5, "both", 1, 4, 0.002),
    }


def test_fertility_keeps_the_variants_that_the_store_has(write, read, cells):
    rows = [
        f"1,404,Kenya,2,{variant},2030,2030.5,20-24,20,5,150,25,300"
        for variant in ("Medium", "High", "Momentum")
    ]
    flat = read(write("WPP2024_Fertility_by_Age5.csv", f"{NEW},{AGES},ASFR,PASFR,Births", *rows))
    assert set(flat["variant"]) == {"medium", "high"}
    assert cells(flat, "indicator value") == {("asfr", 0.15), ("pasfr", 0.25), ("births", 300_000)}
    assert "1 rows of variants that the store lacks (Momentum)" in flat.attrs["notes"]


@pytest.mark.parametrize(("time", "ratio"), [("2000", 105), ("2000-2005", 1.05)])
def test_the_sex_ratio_at_birth_has_the_unit_of_its_revision(write, read, time, ratio):
    flat = read(write("i.csv", f"{OLD},SRB", f"404,Kenya,2,Medium,{time},{ratio}"))
    assert flat["value"].tolist() == [1.05]


def test_a_renamed_file_shows_its_revision_by_its_years(write, read):
    rows = [f"1,404,Kenya,2,Medium,{year},5" for year in (1950, 2023)]
    assert set(read(write("i.csv", f"{NEW},TFR", *rows))["edition"]) == {2024}


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ([f"{OLD},TFR", "404,Kenya,2,Medium,soon,5"], "row 2, column time"),
        ([f"{OLD},TFR", "404,Kenya,2,Medium,2000,five"], "row 2, column tfr"),
        ([f"{OLD},TFR", "404,Kenya,2,Momentum,2030,5"], "nothing in it can be imported.*Momentum"),
        ([f"{OLD},PopDensity", "404,Kenya,2,Medium,2000,5"], "no column that the store has"),
        (
            [
                POPULATION,
                *(f"1,4,A,2,Medium,{year},{year},0+,0,-1,100,100,100" for year in (2000, 2001)),
            ],
            "percentages",
        ),
    ],
)
def test_bad_files(write, read, lines, message):
    with pytest.raises(InputError, match=message):
        read(write("bad.csv", *lines))


@needs_shared
def test_published_indicators_balance(read):
    flat = read(WPP / "WPP2022_Demographic_Indicators_Medium.csv")
    value = flat[flat["sex"] == "both"].groupby(["indicator", "time_start"])["value"].first()
    growth = value["population", 1951] - value["population", 1950]
    assert growth == pytest.approx(value["births", 1950] - value["deaths", 1950], rel=1e-5)
    assert value["population", 2101] == 10_343_643_660
    assert "differ" not in flat.attrs["notes"]


@needs_shared
def test_published_population_matches_its_totals(read):
    path = WPP / "WPP2022_Population1JanuaryByAge5GroupSex_Medium.csv"
    total = sum(float(line.rpartition(",")[2]) for line in path.read_text().splitlines()[1:])
    flat = read(path)
    assert flat["value"].sum() == pytest.approx(1000 * total, rel=1e-6)
    assert set(flat["time_start"]) == {2019}
