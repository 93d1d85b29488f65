"""Ages, sexes, places, dates and units as people spell them."""

import contextlib
import datetime
import re
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from prospects.errors import InputError
from prospects.readers import units
from prospects.readers.ages import parse_age, read_ages
from prospects.readers.dates import decimal_year, parse_date, read_dates
from prospects.readers.places import location_code, read_locations, suggest
from prospects.readers.sexes import parse_sex, read_sexes
from prospects.readers.table import Table
from shared_files import SHARED, needs_shared

AUGUST_24 = 2019 + 235.5 / 365


def column(*cells):
    rows = np.arange(2, len(cells) + 2, dtype=np.int32)
    return Table(Path("a.csv"), pa.table({"x": list(cells) or pa.array([], pa.string())}), rows)


def spellings(meanings):
    """Pairs of a label and its meaning, from lists of labels separated by bars."""
    return [(label, meaning) for labels, meaning in meanings.items() for label in labels.split("|")]


def ages(labels, **options):
    read = read_ages(column(*labels.split("|")), "x", **{"open_from": 80, **options})
    return list(zip(read["age_start"].fillna(-1), read["age_span"].fillna(-1), strict=True))


def dates(*cells, is_stock=True, **options):
    return read_dates(column(*cells), "x", is_stock=is_stock, **options).to_numpy().tolist()


@pytest.mark.parametrize(
    ("label", "age"),
    spellings(
        {
            "5|5.0| 05 |Y5|Five Years|5 ans|5 años": (5, 1, False),
            "0 - 4|under 5|Y_LT5|<=4|4 and under|Menores de 5 años|[0,5)": (0, 5, False),
            "5 to 9|5–9|Y5-9|From 5 to 9 years|de 5 a 9 años|5 à 9 ans": (5, 5, False),
            "5 to under 10|05-09|5\xa0-\xa09 yrs.": (5, 5, False),
            "<1|Less than one year|moins de 1 an|Moins d'un an|Menos de un año": (0, 1, False),
            "85+|85 +|85 and over|>=85|≥ 85|Y_GE85|85 ans et plus|85 y más": (85, None, False),
            "85 years or over|85 años y más|>84|>85|Eighty-five years and over": (85, None, False),
            "One hundred years and over": (100, None, False),
            "12-": (12, 1, False),
            "Unknown|UNK|Age not stated|Inconnu|No especificado": (None, None, True),
            "Unknown - Inconnu|Âge inconnu": (None, None, True),
            "Total|All ages|Ensemble|Tous âges|Todas las edades": (None, None, False),
            "|old|9-5|151|<0|-1|2.5|5 months|Y_OPEN|>82|5-Sep|5¹|1 5": None,
        }
    ),
)
def test_age_labels(label, age):
    assert parse_age(label) == age


@pytest.mark.parametrize(
    "label", ["5-Sep", "Oct-14", "05-sept.", "2024-05-09 00:00:00", "01/04/2024", "45421"]
)
def test_an_age_turned_into_a_date_is_refused(label):
    with pytest.raises(InputError, match=r"row 3, column x: .* into a date.*`labels:`"):
        ages(f"0|{label}")


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        ("0|1|5|Total|80", [(0, 1), (1, 4), (5, 5), (-1, -1), (80, -1)]),
        ("79|80|Y_OPEN", [(79, 1), (80, 1), (81, -1)]),
        ("84|85|>85", [(84, 1), (85, 1), (86, -1)]),
        ("75-84|>85", [(75, 10), (85, -1)]),
        ("Y98|Y99", [(98, 1), (99, 1)]),
    ],
)
def test_ages_that_depend_on_the_others(labels, expected):
    assert ages(labels) == expected


@pytest.mark.parametrize("labels", ["Y_OPEN|Total", "0-4|>85", "0|85+|Y_OPEN"])
def test_an_open_group_without_a_start_is_refused(labels):
    with pytest.raises(InputError, match="do not settle"):
        ages(labels)


def test_each_group_has_its_own_layout():
    read = ages("75|80|80|81|85", groups=np.array([2**60, -3, 2**60, -3, 2**60]))
    assert read == [(75, 5), (80, 1), (80, 5), (81, -1), (85, -1)]


def test_unknown_ages_are_told_from_totals():
    read = read_ages(column("Total", "UNK", "0"), "x", open_from=80)
    assert read["is_age_unknown"].tolist() == [False, True, False]


@pytest.mark.parametrize(
    ("label", "sex"),
    spellings(
        {
            "F|Females|FÉMININ|Sexe féminin|Mujeres|2|2.0": "female",
            "M| male |Hommes|Hombre|H|1": "male",
            "T|B|Both Sexes|both_sexes|Les deux sexes|Ambos sexos|Total|3": "both",
            "Intersex|other|Not stated|0|9": "unknown",
            "|sex|4|10": None,
        }
    ),
)
def test_sex_labels(label, sex):
    assert parse_sex(label) == sex


@pytest.mark.parametrize(
    ("labels", "sexes"),
    [
        ("MH", "female male"),
        ("HF", "male female"),
        ("MF", "male female"),
        ("0123", "unknown male female both"),
    ],
)
def test_the_column_decides_a_sex(labels, sexes):
    assert list(read_sexes(column(*labels), "x")) == sexes.split()


@pytest.mark.parametrize("labels", ["HMF", "10", "102", "FQ"])
def test_doubtful_sexes_are_refused(labels):
    with pytest.raises(InputError, match=r"row 3, column x: .*`labels:`"):
        read_sexes(column(*labels), "x")


@pytest.mark.parametrize(
    ("text", "code"),
    spellings(
        {
            "004|4.0|af|AFG": 4,
            "NA|Namibie": 516,
            "EL|Grèce": 300,
            "XK|Kosovo": 412,
            "UK|U.K.|Royaume-Uni|United Kingdom of Great Britain and Northern Ireland": 826,
            "U.S.A.|Estados Unidos|États-Unis d’Amérique": 840,
            "Ivory Coast|COTE D'IVOIRE": 384,
            "Korea, Rep.|South Korea|République de Corée": 410,
            "Korea, Dem. People's Rep.|Corea del Norte": 408,
            "Congo|Congo, Rep.": 178,
            "Congo, Dem. Rep.|République démocratique du Congo": 180,
            "Turkey|Türkiye": 792,
            "Egypt, Arab Rep.|Egypt - Égypte": 818,
            "World|Monde|Mundo": 900,
            "Latin America and the Caribbean": 904,
            "40401": 40401,
            "|0|4.5|4.000|n.a.|N/A|Korea|Micronesia|USSR|Yugoslavia|Czechoslovakia": None,
            "Serbia and Montenegro|Sudan (former)|France - Germany|Total": None,
        }
    ),
)
def test_places(text, code):
    assert location_code(text) == code


def test_an_unknown_place_is_refused_with_a_suggestion_or_skipped():
    table = column("Peru", "Kenia", "Keny")
    assert suggest("Keny") == ["Kenya"]
    with pytest.raises(InputError, match=r"row 4, column x: 'Keny' .*did you mean Kenya"):
        read_locations(table, "x")
    np.testing.assert_equal(read_locations(table, "x", on_unknown="skip"), [604, 404, np.nan])


@pytest.mark.parametrize(("name", "both"), [("Korea", "408.*410"), ("Virgin Islands", "92.*850")])
def test_a_shared_name_is_refused_even_when_skipping(name, both):
    with pytest.raises(InputError, match=both):
        read_locations(column(name), "x", on_unknown="skip")


@needs_shared
@pytest.mark.filterwarnings("ignore:Cannot parse header")
def test_the_names_of_undata_and_the_yearbook_are_known():
    folder = SHARED / "data/formats/undata"
    names = set()
    for path in folder.glob("*.csv"):
        names |= set(re.findall(r'^"([^"]+)","\d{4}"', path.read_text("utf-8"), re.MULTILINE))
    with contextlib.closing(openpyxl.load_workbook(folder / "t10_2019.xlsx", True)) as workbook:
        for (cell,) in workbook.worksheets[0].iter_rows(max_col=1, values_only=True):
            if re.fullmatch(r"\D+ - \D+[\d,]*", str(cell)) and "Inconnu" not in cell:
                names.add(cell.rstrip("0123456789,"))
    assert len(names) > 100
    assert [name for name in names if location_code(name) is None] == []


@needs_shared
def test_the_names_in_real_evidence_give_the_codes_beside_them():
    pairs = set()
    for path in (SHARED / "data/evidence").rglob("*.csv*"):
        header = pd.read_csv(path, nrows=0).columns
        for name in header.intersection(["country", "Location"]) if "loc_id" in header else ():
            rows = pd.read_csv(path, usecols=[name, "loc_id"]).dropna().drop_duplicates()
            pairs |= set(zip(rows[name], rows["loc_id"], strict=True))
    assert len(pairs) > 250
    assert {name for name, code in pairs if location_code(name) not in (code, None)} == set()
    unread = {name for name, _ in pairs if location_code(name) is None}
    assert unread == {"Micronesia", "Timor", "TÃ¼rkiye", "CÃ´te d'Ivoire"}  # ambiguous or garbled


@pytest.mark.parametrize(
    ("text", "moment"),
    spellings(
        {
            "2019-08-24|2019-08-24T10:00:00Z|2019/8/24|20190824|43701": AUGUST_24,
            "24 August 2019|Aug 24, 2019|24th of August 2019|24-Aug-2019": AUGUST_24,
            "24 août 2019|24 de agosto de 2019|24/08/2019|24.08.2019": AUGUST_24,
            "8/24/2019 12:00:00 AM|2019-08-24 00:00:00.000000": AUGUST_24,
            "31 December 2021|1er janvier 2022|01/01/2022|1 de enero de 2022": 2022.0,
            "2019-06-30|1 July 2019|2019.5|2019,5|mid-2019": 2019.5,
        }
    ),
)
def test_a_date_is_a_stocks_moment_and_the_middle_of_a_flows_year(text, moment):
    assert parse_date(text, is_stock=True) == pytest.approx((moment, 0), abs=1e-9)
    assert parse_date(text, is_stock=False) == pytest.approx((moment - 0.5, 1), abs=1e-9)


def test_decimal_years_never_run_backwards():
    days = [datetime.date(2019, 1, 1) + datetime.timedelta(day) for day in range(800)]
    assert (np.diff([decimal_year(day) for day in days]) >= 0).all()


def test_years_months_and_periods():
    assert dates("2019", "2019.0") == [[2019.5, 0, True], [2019, 0, False]]
    assert dates("2019-08", "août 2019") == [[2019.625, 0, True]] * 2
    assert dates("2019", "2019.0", is_stock=False) == [[2019, 1, False]] * 2
    assert dates("2019-07", is_stock=False) == [[2019.5, 1 / 12, False]]
    assert dates(2019.5, 2020.0) == [[2019.5, 0, False], [2020, 0, False]]
    for periods in (("2010-2015", "2015-20"), ("2010-2014", "2015 – 2019")):
        assert dates(*periods, is_stock=False) == [[2010, 5, False], [2015, 5, False]]


def test_the_column_or_the_option_decides_day_and_month():
    assert dates("01/07/2019", "24/08/2019")[0][0] == 2019.5
    assert dates("07/01/2019", "08/24/2019")[0][0] == 2019.5
    assert dates("07/01/2019", date_order="mdy")[0][0] == 2019.5


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (["01/07/2019"], "row 2.*give --date-order"),
        (["24/08/2019", "08/24/2019"], "row 3.*--date-order"),
        (["2019-02-30"], "not a day"),
        (["24/08/19"], "no century"),
        (["2010-11"], "a month or the period"),
        (["2010-2015"], "needs one date"),
        (["3000"], "from 1500 to 2500"),
        ([""], "an empty cell is not a date"),
    ],
)
def test_doubtful_dates_are_refused(cells, cause):
    with pytest.raises(InputError, match=cause):
        dates(*cells)


@pytest.mark.parametrize(
    ("text", "unit"),
    spellings(
        {
            "Population (thousands)|en milliers|Miles de personas|pop_thousands": "thousands",
            "Population ('000)|Pop (000s)|x 1,000": "thousands",
            "Millones de habitantes": "millions",
            "Births per 1,000 women|per thousand|pour mille|por mil|‰|per_1000": "per_1000",
            "Deaths per 100 000|por cada 100.000": "per_100000",
            "Males per 100 females": "per_100",
            "Share (%)|per cent|pourcentage": "percent",
            "Population (persons)": "persons",
            "Population|Persons|Census 2000|2000s|Lower 95%|Area (square miles)": None,
        }
    ),
)
def test_units_in_headers(text, unit):
    assert units.unit_in(text) == unit


@pytest.mark.parametrize(
    ("unit", "indicator", "factor"),
    [
        ("Milliers", "population", 1000),
        ("personas", "deaths", 1),
        ("per_1000", "asfr", 0.001),
        ("per_100000", "mx", 0.00001),
        ("per_100", "srb", 0.01),
        ("%", "pasfr", 0.01),
        ("share", "qx", 1),
    ],
)
def test_factors(unit, indicator, factor):
    assert units.factor(unit, indicator) == factor


@pytest.mark.parametrize(
    ("unit", "indicator"),
    [("thousands", "asfr"), ("percent", "population"), ("per_1000", "srb"), ("dozens", "births")],
)
def test_a_unit_that_does_not_fit_is_refused(unit, indicator):
    with pytest.raises(InputError, match="--unit"):
        units.factor(unit, indicator)


READERS = (
    lambda table: read_ages(table, "x", open_from=80, groups=table.rows % 2),
    lambda table: read_sexes(table, "x"),
    lambda table: read_locations(table, "x"),
    lambda table: read_dates(table, "x", is_stock=True),
    lambda table: read_dates(table, "x", is_stock=False, date_order="mdy"),
)
PIECES = [*"0159-/.,+<> ²٣", "00", "12", "31", "2019", "9999", "may", "Y_", "open", "per"]


@seed(1)
@settings(max_examples=100, deadline=None, database=None)
@given(st.lists(st.text() | st.lists(st.sampled_from(PIECES)).map("".join), max_size=2))
def test_any_text_gives_a_row_each_or_an_input_error(cells):
    for read in READERS:
        with contextlib.suppress(InputError):
            assert len(read(column(*cells))) == len(cells)
    for cell in cells:
        assert units.unit_in(cell) in (None, *units.UNITS)
