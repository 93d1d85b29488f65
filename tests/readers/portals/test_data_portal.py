import json

import pytest

from prospects.errors import InputError
from shared_files import SHARED, needs_shared

PORTAL = SHARED / "data" / "formats" / "dataportal"
RECORD = {
    "locationId": 710,
    "indicatorId": 68,
    "indicator": "Fertility rates by age of mother (1-year)",
    "sourceId": 25,
    "source": "World Population Prospects",
    "variantId": 4,
    "variant": "Median",
    "timeId": 72,
    "timeLabel": "2021",
    "sex": "Both sexes",
    "ageLabel": "15",
    "ageEnd": 15,
    "value": 21.5,
}
POPULATION = RECORD | {"indicator": "Population by 1-year age groups and sex", "timeLabel": "2022"}


def as_json(*records):
    return json.dumps({"pageNumber": 1, "pages": 3, "data": records}).encode()


def as_csv(*records):
    lines = ["sep =|", "|".join(RECORD), *("|".join(map(str, row.values())) for row in records)]
    return "\r\n".join(lines).encode()


@pytest.mark.parametrize(("form", "row"), [(as_json, 1), (as_csv, 3)])
def test_replies(write, read, cells, form, row):
    other = RECORD | {"indicator": "Contraceptive prevalence"}
    flat = read(write("reply.txt", form(RECORD, POPULATION | {"ageLabel": "100+"}, other)))
    assert cells(
        flat, "indicator variant edition time_start age_start age_span value source_row"
    ) == {
        ("asfr", "estimate", 2022, 2021, 15, 1, 0.0215, row),
        ("population", "medium", 2022, 2022.5, 100, None, 21.5, row + 1),
    }
    assert "1 rows of indicators that the store lacks" in flat.attrs["notes"]
    assert ("page 1 of 3" in flat.attrs["notes"]) == (form is as_json)


def test_an_unknown_source_number_is_a_stated_assumption(write, read):
    path = write("reply.json", as_json(RECORD | {"sourceId": 27}))
    assert "WPP 2024 (assumed for SourceId 27; --edition" in read(path).attrs["notes"]
    assert set(read(path, edition=2026)["edition"]) == {2026}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"source": "UN IGME"}, "nothing in it can be imported.*not from WPP"),
        ({"ageLabel": "05-Sep"}, "row 3, column agelabel"),
        ({"sex": "x"}, "row 3, column sex"),
    ],
)
def test_bad_replies(write, read, change, message):
    with pytest.raises(InputError, match=message):
        read(write("reply.csv", as_csv(RECORD | change)))


@needs_shared
@pytest.mark.parametrize(
    ("name", "divisor"),
    [
        ("un_zaf_fert.csv", 1000),
        ("un_zaf_mort.csv", 1),
        ("un_zaf_pop.csv", 1),
        ("unpopulation_dataportal_20230817160939.csv", 1),
        ("unpopulation_dataportal_20231005120015.csv", 1),
    ],
)
def test_published_files_lose_nothing(read, name, divisor):
    lines = [line for line in (PORTAL / name).read_text().splitlines() if line[:1].isdigit()]
    total = sum(float(line.replace("|", ",").rpartition(",")[2]) for line in lines)
    flat = read(PORTAL / name)
    assert flat["value"].sum() == pytest.approx(total / divisor)
    assert set(flat["age_span"].dropna()) == {1}
    assert "differ" not in flat.attrs["notes"]
