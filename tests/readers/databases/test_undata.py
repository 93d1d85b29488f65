"""UNdata's table 22 and the Demographic Yearbook's table 10."""

import openpyxl
import pytest

from prospects.errors import InputError

HEADER = (
    '"Country or Area","Year","Area","Sex","Age","Record Type","Reliability","Source Year",'
    '"Value","Value Footnotes"'
)
BIRTHS = [
    ["10. Live births by age of mother and sex of child"],
    ["Continent, country or area, year, code and age of mother", "Number", "", "", "Rate\nTaux"],
    ["", "Total", "Male\nMasculin", "Female\nFéminin"],
    ["AFRICA - AFRIQUE"],
    ["Egypt - Égypte1"],
    ["2018* (+U)"],
    ["Total", 30, 16, 14, 64.2],
    ["15 - 49", 28, 15, 13, 58.5],
    ["50 +", "-", "-", "-", ".."],
    ["Unknown - Inconnu", 2, 1, 1, ".."],
    ["Malawi2"],
    ["2018 (|)"],
    ["Total", 9, "...", "...", "..."],
]


def row(age, value, *, place="Peru", area="Total", edition=2009, marks="", kind="Census - de jure"):
    cells = (place, 2007, area, "Female", age, kind, "Provisional figure", edition, value, marks)
    return ",".join(f'"{cell}"' for cell in cells)


def test_a_table_gathers_its_editions_and_footnotes(write, read):
    rows = [row("Total", 30, marks="1,2"), row("0 - 4", 10, edition=2011), row("5 +", 20)]
    tail = ["", '"footnoteSeqID","Footnote"', '"1","Without nomads."', '"2","Rounded."']
    flat = read(write("export.csv", HEADER, *rows, row("Total", 8, area="Rural"), *tail))
    assert flat["series"].tolist() == [0, 0, 0, 1]
    columns = ["location_id", "process", "concept", "status", "edition", "time_start", "note"]
    assert flat.loc[2, columns].tolist() == [
        *(604, "Census", "de_jure", "provisional", 2011, 2007.5, "Without nomads. Rounded.")
    ]
    assert flat["subgroup"].fillna("").tolist() == ["", "", "", "rural"]
    assert "1 of 1 tables add up" in flat.attrs["notes"]


def test_competing_editions_are_two_series(write, read):
    flat = read(write("export.csv", HEADER, row("Total", 30), row("Total", 31, edition=2011)))
    assert flat[["edition", "value"]].to_numpy().tolist() == [[2009, 30], [2011, 31]]


def test_the_date_option_dates_one_census(write, read):
    rows = [row("Total", 30), row("Total", 31, kind="Estimate - de facto")]
    flat = read(write("export.csv", HEADER, *rows), date="2007-10-21")
    assert flat["time_start"].round(2).tolist() == [2007.80, 2007.5]
    with pytest.raises(InputError, match="one country's census"):
        read(write("two.csv", HEADER, *rows, row("0", 1, place="Chile")), date="2007-10-21")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (row("Total", 3, kind="Data tabulated by year of occurrence"), "births or deaths"),
        (row("Total", 3, place="Atlantis"), "no location for Atlantis"),
        (row("young", 3), "row 2, column age"),
        ('"Peru","2007","Total"', "row 2: has 3 cells"),
    ],
)
def test_bad_exports_are_refused(write, read, line, cause):
    with pytest.raises(InputError, match=cause):
        read(write("export.csv", HEADER, line))


def yearbook(path, rows):
    book = openpyxl.Workbook()
    for cells in rows:
        book.active.append(cells)
    notes = book.create_sheet("Footnotes")
    notes.append(["1\xa0Unrevised data.\xa0 - Données non révisées."])
    notes.append(["2\xa0The 12 months preceding the census.\xa0 - Les 12 mois."])
    book.save(path)
    return path


def test_yearbook_births(tmp_path, read):
    flat = read(yearbook(tmp_path / "t10_2019.xlsx", BIRTHS))
    egypt = flat.query("location_id == 818 and indicator == 'births' and sex == 'male'")
    assert egypt["value"].tolist() == [16, 15, 0, 1]
    assert egypt["source_row"].tolist() == [7, 8, 9, 10]
    assert egypt["is_age_unknown"].tolist() == [False, False, False, True]
    columns = ["process", "reliability", "concept", "status", "edition", "time_start", "note"]
    assert egypt[columns].iloc[0].tolist() == [
        *("VR", "low", "registration", "provisional", 2019, 2018, "Unrevised data.")
    ]
    assert flat.query("indicator == 'asfr'")["value"].tolist() == [0.0585]
    assert flat.query("location_id == 454")["process"].tolist() == ["Census"]
    assert "1 of 1 tables add up" in flat.attrs["notes"]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [(["2018 (Z)"], "row 6: .* is not a year and code"), (["Kenya"], "row 7: .* no country and")],
)
def test_yearbook_headings_must_be_whole(tmp_path, read, cells, cause):
    with pytest.raises(InputError, match=cause):
        read(yearbook(tmp_path / "t10.xlsx", [*BIRTHS[:5], cells, *BIRTHS[6:]]))
