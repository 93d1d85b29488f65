"""A file of decisions means the same however a spreadsheet saved it."""

import pytest

from prospects.errors import InputError
from prospects.revision.decisions import read_decisions

HEADER = "location_id,indicator,year,value,reason\n"
TEXT = HEADER + "404,tfr,2030,2.125,Enquête\n4,net_migration,2031,-1250000,Return\n"
SEMICOLONS = TEXT.replace(",", ";").replace(".", ",")
FORMS = {
    "windows": TEXT.encode("cp1252"),
    "unicode text": TEXT.replace(",", "\t").encode("utf-16"),
    "semicolons": SEMICOLONS.encode("utf-8-sig"),
    "thousands": SEMICOLONS.replace("-1250000", "\u22121.250.000").encode(),
    "declared delimiter": ("sep=;\n" + SEMICOLONS).encode(),
    "title and note": f"Our assumptions, 2030\n\n{TEXT}\nAgreed in May\n".encode(),
    "empty columns": TEXT.replace("\n", ",,\r\n").encode(),
    "codes as numbers": TEXT.replace("404", "404.0").replace("\n4,", '\n="004",').encode(),
    "spelt header": TEXT.replace("location_id", " Location ID\u00a0").encode(),
}


@pytest.fixture
def assumptions(tmp_path):
    def read(content):
        (tmp_path / "assumptions.csv").write_bytes(content)
        table = read_decisions(tmp_path)["assumptions"].drop_columns("source_row")
        return [tuple(row.values()) for row in table.to_pylist()]

    return read


@pytest.mark.parametrize("form", FORMS)
def test_saved_forms_give_the_same_decisions(assumptions, form):
    assert assumptions(FORMS[form]) == [
        (404, "tfr", 2030, 2.125, "Enquête"),
        (4, "net_migration", 2031, -1250000, "Return"),
    ]


@pytest.mark.parametrize("reason", ['="1"', '\'as "agreed", <script>', "1,234", "a\nb"])
def test_a_reason_stays_as_typed(assumptions, reason):
    quoted = reason.replace('"', '""')
    assert assumptions(f'{HEADER}404,tfr,2030,2,"{quoted}"\n'.encode())[0][-1] == reason


@pytest.mark.parametrize("content", [b"", b"\xef\xbb\xbf\r\n", HEADER.encode()])
def test_a_file_without_rows_decides_nothing(assumptions, content):
    assert assumptions(content) == []


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ('4,net_migration,2030,"1,234",x', "row 2: .*ambiguous; write 1234 or 1.2340"),
        ('4,tfr,2030,2,"open\n8,tfr,2030,2,x', "row 2: a quotation mark"),
        ("4.5,tfr,2030,2,x", "row 2: location_id is '4.5'"),
        ("404", "row 2: 1 cells"),
    ],
)
def test_doubt_is_refused(assumptions, rows, message):
    with pytest.raises(InputError, match=message):
        assumptions((HEADER + rows).encode())


def test_a_workbook_in_place_of_the_file_is_not_passed_over(tmp_path):
    (tmp_path / "series.xlsx").touch()
    with pytest.raises(InputError, match=r"save it as series\.csv"):
        read_decisions(tmp_path)
