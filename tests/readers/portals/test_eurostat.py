import pytest

from prospects.errors import InputError
from shared_files import SHARED, needs_shared

EUROSTAT = SHARED / "data" / "formats" / "eurostat"
HEADER = "freq,unit,age,sex,geo\\TIME_PERIOD|2020 "


def test_flags_open_classes_aggregates_and_totals(write, read, cells):
    rows = ["Y_LT1,F,EL|10 bp", "Y1,F,EL|20 ", "Y2,F,EL|: c", "Y_OPEN,F,EL|5 ", "UNK,F,EL|1 "]
    rows += ["TOTAL,F,EL|36 ", "TOTAL,F,EU27_2020|900 ", "TOTAL,F,DEU|9 "]
    flat = read(write("estat_demo_pjan.tsv", HEADER, *(f"A,NR,{row}" for row in rows)))
    assert cells(flat, "location_id indicator time_start time_span") == {
        (300, "population", 2020, 0)
    }
    assert cells(flat, "age_start age_span is_age_unknown value source_row") == {
        (0, 1, False, 10, 2),
        (1, 1, False, 20, 3),
        (2, None, False, 5, 5),
        (None, None, True, 1, 6),
        (None, None, False, 36, 7),
    }
    for note in ("2 rows of aggregates", "bp 1", "the ages add up"):
        assert note in flat.attrs["notes"]


def test_germany_and_france_have_the_territory_that_the_un_gives_them(write, read, cells):
    rows = ["DE|62|80|81", "DE_TOT|78|80|:", "FX|56|57|:", "FR|:|58|:"]
    flat = read(write("demo_pjan.tsv", "geo\\time|1990|1991|1992", *rows))
    national = flat[flat["subgroup"].isna()]
    assert cells(national, "location_id value") == {
        (276, 78),
        (276, 80),
        (276, 81),
        (250, 56),
        (250, 57),
    }
    assert flat.loc[flat["subgroup"].notna(), "value"].tolist() == [58]


@pytest.mark.parametrize(
    "lines",
    [
        [
            "DATAFLOW,LAST UPDATE,freq,unit,age,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG",
            "ESTAT:DEMO_FRATE(1.0),01/01/24,A,NR,Y20,AT,2020,0.025,p",
            "ESTAT:DEMO_FRATE(1.0),01/01/24,A,NR,TOTAL,AT:Austria,2020,1.44,",
            "ESTAT:DEMO_FRATE(1.0),01/01/24,A,NR,Y21,AT,2020,,bep",
        ],
        [
            "STRUCTURE,STRUCTURE_ID,STRUCTURE_NAME,age,Age,geo,Geo,TIME_PERIOD,T,OBS_VALUE,V",
            "dataflow,ESTAT:DEMO_FRATE(1.0),Fertility,Y20,20 years,AT,Austria,2020,,0.025,",
            "dataflow,ESTAT:DEMO_FRATE(1.0),Fertility,TOTAL,Total,AT,Austria,2020,,1.44,",
        ],
    ],
)
def test_sdmx_names_its_dataset(write, read, cells, lines):
    assert cells(read(write("download.csv", *lines)), "indicator time_span age_start value") == {
        ("asfr", 1, 20, 0.025),
        ("tfr", 1, None, 1.44),
    }


def test_a_dataset_of_several_indicators(write, read, cells):
    rows = ["LBIRTH,AT|80", "DEATH,AT|90", "GROW,AT|5"]
    flat = read(write("g.tsv", "indic_de,geo\\time|2020", *rows))
    assert cells(flat, "indicator value") == {("births", 80), ("deaths", 90)}


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["Deaths by age and sex [demo_magec]"],
            ["Source of data", "Eurostat"],
            ["SEX", "Males"],
            [],
            ["GEO/TIME", "2020"],
            ["Austria", 45],
            [],
            [":", "not available"],
        ],
        [
            ["Data extracted on 01/01/2024 from [ESTAT]"],
            ["Dataset:", "Deaths by age and sex [demo_magec__custom_1]"],
            ["Sex", None, "Males"],
            ["TIME", "2020", None],
            ["GEO (Labels)"],
            ["Austria", 45, "p"],
        ],
    ],
)
def test_workbooks(workbook, read, cells, rows):
    flat = read(workbook({"Data": rows}))
    assert cells(flat, "location_id indicator sex value source_row") == {
        (40, "deaths", "male", 45, 6)
    }


def test_a_renamed_file_asks_for_its_indicator(write, read):
    path = write("download.tsv", HEADER, "A,NR,TOTAL,T,AT|5")
    with pytest.raises(InputError, match="Give --indicator"):
        read(path)
    assert set(read(path, indicator="births")["indicator"]) == {"births"}


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("A,NR,TOTAL,AT|5", "row 2: has 4 dimensions"),
        ("A,NR,TOTAL,T,AT|many", "row 2, column value"),
        ("A,PC,TOTAL,T,AT|5", "nothing in it can be imported.*unit is not NR"),
        ("A,NR,TOTAL,T,EU28|5", "nothing in it can be imported.*EU28"),
    ],
)
def test_bad_files(write, read, row, message):
    with pytest.raises(InputError, match=message):
        read(write("demo_pjan.tsv", HEADER, row))


@needs_shared
def test_published_sexes_add_up(read):
    flat = read(EUROSTAT / "estat_demo_pjan_filtered.tsv")
    totals = flat.groupby("sex")["value"].sum()
    assert totals["female"] + totals["male"] == totals["both"]
    assert flat["location_id"].nunique() == 27


@needs_shared
def test_published_totals_skip_only_aggregates(read):
    flat = read(EUROSTAT / "demo_pjangroup__custom_1879586_page_tabular.tsv")
    assert "skipped 8 rows of aggregates" in flat.attrs["notes"]
    assert flat.query("location_id == 412 and time_start == 2011")["value"].tolist() == [1_794_180]


@needs_shared
def test_published_open_classes_start_where_the_ages_end(read):
    flat = read(EUROSTAT / "demo_pjan.xlsx").query("time_start == 2012")
    is_open = flat["age_start"].notna() & flat["age_span"].isna()
    starts = flat[is_open].groupby("location_id")["age_start"].first()
    assert starts[[191, 348, 56]].tolist() == [85, 90, 100]
    assert set(flat["sex"]) == {"female"}
