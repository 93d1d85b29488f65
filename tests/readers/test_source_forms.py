"""Encodings, packing, titles, notes and workbooks give the cells of a clean file."""

import datetime
import gzip
import hashlib
import io
import zipfile

import openpyxl
import pytest

from prospects.errors import InputError
from prospects.readers import packing, source
from prospects.readers.options import ImportOptions
from prospects.readers.source import Source

TEXT = "country,age,value\nCôte d\u2019Ivoire,0-4,1200.5\nCuraçao,5-9,-30\nNA,10+,7\n"
HEADER, BODY = TEXT.split("\n", 1)
SEMICOLONS = TEXT.replace(",", ";").replace(".", ",")


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


SHEET = [
    ["Census"],
    [],
    [None, "Country", "Age", "Value"],
    [None, "Côte d\u2019Ivoire", "0-4", 1200.5],
    [None, "Curaçao", "5-9", -30.0],
    [None, "NA", "10+", "7"],
    [None, "Source: the census office"],
]
# Each form, and the row of its first record.
FORMS = {
    "windows": (TEXT.encode("cp1252"), 2),
    "utf-16 without a mark": (TEXT.encode("utf-16-le"), 2),
    "big-endian utf-16": (TEXT.encode("utf-16-be"), 2),
    "pasted from Windows": (TEXT.encode().replace("ç".encode(), b"\xe7"), 2),
    "utf-32": (TEXT.encode("utf-32"), 2),
    "decomposed accents": (TEXT.replace("ô", "o\u0302"), 2),
    "zip": (zipped(**{"a.csv": TEXT, "README.txt": "x", "__MACOSX/._a.csv": "x"}), 2),
    "bars": (TEXT.replace(",", "|"), 2),
    "declared delimiter": ("sep=;\n" + SEMICOLONS, 3),
    "decimal commas": (SEMICOLONS, 2),
    "title": ("Census of 2019\n\n" + TEXT, 4),
    "padded title": ("Census of 2019,,\n,,\n" + TEXT, 4),
    "title with as many commas": ("Population by age, sex, 2019\n" + TEXT, 3),
    "title with more commas": ("Table 1, population, by age, all areas\nPersons\n" + TEXT, 4),
    "title with commas above semicolons": ("Census, 2019\nPersons, all\n" + SEMICOLONS, 4),
    "pairs above": ("Source:,census\nYear:,2019\n" + TEXT, 4),
    "comments": ("# one,two,three\n" + TEXT + "# end\n", 3),
    "note": (TEXT + "\nProvisional figures\n", 2),
    "padded note": (TEXT + "Provisional figures,,\n", 2),
    "note with commas": (TEXT + "Source: census office, table 2, 2019\n", 2),
    "empty last columns": (TEXT.replace("\n", ",,\n"), 2),
    "empty first column": ("," + TEXT.replace("\n", "\n,"), 2),
    "delimiter after the header": (f"{HEADER},\n{BODY}", 2),
    "delimiter after one row": (TEXT.replace("-30", "-30,"), 2),
    "stray spaces": (TEXT.replace(",", "\u00a0, ").replace("d\u2019", "d\u2019\u200b"), 2),
    "unicode minus": (TEXT.replace("-30", "\u221230"), 2),
    "kept as text": (TEXT.replace("0-4", '="0-4"').replace("5-9", "'5-9"), 2),
    "R": (
        '"country" "age" "value"\n"1" "Côte d\u2019Ivoire" "0-4" 1200.5\n'
        '"2" "Curaçao" "5-9" -30\n"3" "NA" "10+" 7\n',
        2,
    ),
    "workbook": (workbook(Cover=[["Read me"]], Data=SHEET), 4),
    "zipped workbook": (zipped(**{"a.xlsx": workbook(Data=SHEET)}), 4),
}


@pytest.fixture
def opened(write):
    def open_content(content, **options):
        content = content.encode() if isinstance(content, str) else content
        return Source(write("a.csv", content), ImportOptions(**options))

    return open_content


@pytest.mark.parametrize("is_streamed", [False, True])
@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_cells(opened, monkeypatch, form, is_streamed):
    if is_streamed:
        monkeypatch.setattr(source, "_LARGE", 0)
    content, first = FORMS[form]
    file = opened(content)
    table = file.table()
    assert file.columns == ("country", "age", "value")
    assert table.texts("country") == ["Côte d\u2019Ivoire", "Curaçao", "NA"]
    assert table.texts("age") == ["0-4", "5-9", "10+"]
    assert table.numbers("value").tolist() == [1200.5, -30, 7]
    assert table.rows.tolist() == [first, first + 1, first + 2]


def test_a_note_is_reported(opened):
    file = opened(FORMS["note"][0])
    file.table()
    assert file.notes == ["row 6 is skipped as a note: 'Provisional figures'"]


def test_a_code_page_shows_after_the_first_megabyte(opened):
    text = "name,value\n" + "abcdefgh,1\n" * 100_000 + "é,2\n"
    assert opened(text.encode("cp1252")).table().texts("name")[-1] == "é"


def test_a_named_encoding_holds(opened):
    file = opened("name,value\nČesko,1\n".encode("cp1250"), encoding="cp1250")
    assert (file.table().texts("name"), file.notes) == (["Česko"], [])


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (TEXT, {"encoding": "klingon"}, "--encoding 'klingon' is not known"),
        (TEXT.encode("cp1252"), {"encoding": "utf-8"}, "not UTF-8"),
        (TEXT.encode("utf-16")[:-1], {}, "cut short"),
        (zipped(a=TEXT, b=TEXT), {}, "holds 2 files .* unpack it"),
        (zipped(a=zipped(b=TEXT)), {}, "archive within an archive"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), {}, "workbook is damaged"),
        (workbook(Data=[]), {}, "workbook is empty"),
        (workbook(Data=SHEET), {"sheet": "Other"}, "--sheet takes one of Data"),
        (TEXT + "Togo,0-4\n", {}, "row 5: has 2 cells"),
        (TEXT + "Curaçao,5-9,1\nCura", {}, "row 6: has 1 cells"),
        (f"{HEADER}\nAfrica\n{BODY}", {}, "row 2: has 1 cells"),
        (f"{HEADER},\nTogo,0-4,1,200\n", {}, "row 2: has 4 cells"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_form_is_refused(opened, content, options, message):
    with pytest.raises(InputError, match=message):
        opened(content, **options).table()


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lambda text: zipped(a=text)])
def test_the_limit_applies_to_the_unpacked_size(opened, monkeypatch, pack):
    monkeypatch.setitem(packing.LIMITS, "text or parquet", 2_000_000)
    with pytest.raises(InputError, match=r"a\.csv: too large.*split it"):
        opened(pack(b"a,b\n" + b"1,2\n" * 600_000)).table()


def test_checksums_are_of_the_stored_and_the_unpacked_bytes(opened):
    packed = gzip.compress(TEXT.encode())
    file = opened(packed)
    assert (file.size, file.sha256) == (len(packed), hashlib.sha256(packed).hexdigest())
    assert file.content_sha256 == hashlib.sha256(TEXT.encode()).hexdigest()


def test_only_keeps_the_first_of_a_repeated_name(opened):
    table = opened("a,Name,b,name,c\n1,x,2,y,3\n").table(only={"name", "absent"})
    assert table.cells.to_pydict() == {"name": ["x"]}


@pytest.mark.parametrize("tail", ["\nid,Footnote\n1,Late\n", ",,,\nid,Footnote,,\n1,Late,,\n"])
def test_a_second_table_ends_the_first_but_a_gap_does_not(opened, tail):
    file = opened("a,b,c,d\nx,1,2,3\n\ny,4,5,6\n" + tail)
    assert file.table(ends_at_blank=True).rows.tolist() == [2, 4]


def test_a_grid_has_iso_dates_and_whole_numbers(opened):
    rows = [[], [datetime.datetime(2019, 8, 24), 404.0, " x "]]
    file = opened(workbook(First=SHEET, Second=rows))
    assert file.sheet_names == ("First", "Second")
    assert file.grid("second") == [["", "", ""], ["2019-08-24", "404", "x"]]


def test_numbers_of_a_workbook_keep_their_value_under_any_decimal_mark(opened):
    content = workbook(Data=[["stored", "typed"], [1.234, "1.234"]])
    with pytest.raises(InputError, match="is ambiguous"):
        opened(content).table().numbers("typed")
    table = opened(content, decimal=",").table()
    assert (table.numbers("stored")[0], table.numbers("typed")[0]) == (1.234, 1234)


def test_a_failed_formula_is_reported(opened):
    file = opened(workbook(Data=[["age", "value"], [0, "#DIV/0!"], [1, 5]]))
    assert file.table().texts("value") == ["", "5"]
    assert "#DIV/0!" in file.notes[0]


def test_json_has_no_columns_and_names_its_damage(opened):
    file = opened('[{"a": 1}]'.encode("utf-16"))
    assert (file.columns, file.json) == ((), [{"a": 1}])
    with pytest.raises(InputError, match="JSON is damaged"):
        _ = opened('[{"a": 1').json
