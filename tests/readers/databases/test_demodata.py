"""DemoData exports in each of their forms."""

import csv
import json

import openpyxl
import pandas as pd
import pytest

from prospects.errors import InputError

CENSUS = {
    "SeriesID": 9007199254740993,
    "LocID": 818,
    "LocAreaTypeName": "Whole area",
    "IndicatorID": 58,
    "DataProcess": "Census",
    "DataCatalogName": "Egypt 2006 Census",
    "DataSourceShortName": "DYB",
    "DataSourceYear": 2011,
    "DataStatusID": 2,
    "StatisticalConceptName": "De-facto",
    "DataReliabilityID": 5,
    "DataTypeName": "Direct",
    "FieldWorkMiddle": 2006.92,
    "TimeMid": 2006.89,
    "TimeDuration": 0,
    "SexID": 2,
    "AgeStart": 0,
    "AgeSpan": 5,
    "DataValue": 50,
}
AGES = [(0, 1, 10), (1, 4, 40), (0, 5, 50), (5, -1, 200), (-2, -2, 7), (0, -1, 257)]
TABLE = [{"AgeStart": start, "AgeSpan": span, "DataValue": value} for start, span, value in AGES]


@pytest.fixture
def export(write):
    """A file of records that differ from `CENSUS` as given."""

    def write_export(*changes, without=(), name="export.csv", sep=","):
        frame = pd.DataFrame([CENSUS | change for change in changes]).drop(columns=list(without))
        quoting = csv.QUOTE_NONNUMERIC if sep == " " else csv.QUOTE_MINIMAL  # As R writes.
        return write(name, frame.to_csv(index=False, sep=sep, quoting=quoting).encode())

    return write_export


def ages(flat):
    cells = flat[["age_start", "age_span"]].astype(float).fillna(-1).astype(int)
    return [*zip(cells["age_start"], cells["age_span"], flat["is_age_unknown"], strict=True)]


def test_a_census_keeps_its_description_and_every_age(export, read):
    flat = read(export(*TABLE))
    expected = {
        "series_id": "9007199254740993",
        "location_id": 818,
        "indicator": "population",
        "process": "Census",
        "method": "Direct",
        "source": "DYB",
        "edition": 2011,
        "catalog": "Egypt 2006 Census",
        "concept": "de_facto",
        "reliability": "fair",
        "status": "final_adjusted",
        "is_adjusted": True,
        "time_start": 2006.89,
        "time_span": 0,
        "collected_at": 2006.92,
        "sex": "female",
    }
    assert flat[list(expected)].drop_duplicates().to_dict("records") == [expected]
    assert ages(flat) == [
        *((0, 1, False), (1, 4, False), (0, 5, False)),
        *((5, -1, False), (-1, -1, True), (-1, -1, False)),
    ]
    assert flat["subgroup"].isna().all()
    assert flat["source_row"].tolist() == [2, 3, 4, 5, 6, 7]
    assert "1 of 1 tables add up" in flat.attrs["notes"]


@pytest.mark.parametrize("form", [";", "\t", " ", "array", "wrapped", "xlsx"])
def test_every_form_gives_the_same_records(export, write, read, form):
    records = [CENSUS | change for change in TABLE]
    if form == "array":
        path = write("reply.json", json.dumps(records))
    elif form == "wrapped":
        camel = [
            {(key[0].lower() + key[1:]).replace("ID", "Id"): cell for key, cell in record.items()}
            for record in records
        ]
        path = write("reply.json", json.dumps({"success": True, "data": camel}))
    elif form == "xlsx":
        path, book = write("export.xlsx", b""), openpyxl.Workbook()
        for row in (CENSUS, *(map(str, record.values()) for record in records)):
            book.active.append(list(row))
        book.save(path)
    else:
        path = export(*TABLE, sep=form)
    clean, other = (
        read(file).drop(columns="source_row") for file in (export(*TABLE, name="a.csv"), path)
    )
    pd.testing.assert_frame_equal(other, clean)


def test_ids_that_a_double_would_merge_stay_apart(export, imported):
    path = export({}, {"SeriesID": 9007199254740992})
    ids = imported([path], "select series_id from series order by 1")
    assert ids == [("9007199254740992",), ("9007199254740993",)]


def test_tables_without_ids_are_one_series_each_with_both_sexes(export, imported):
    rows = [
        {"SexID": sex, "TimeMid": date, "IndicatorID": indicator}
        for sex in (1, 2)
        for date, indicator in ((1996.9, 58), (2006.9, 58), (2006.9, 60))
    ]
    sizes = "select count(*) from series join observations using (series_key) group by series_id"
    assert imported([export(*rows, without=["SeriesID"])], sizes) == [(2,), (2,), (2,)]


@pytest.mark.parametrize("without", [(), ("SeriesID",)])
def test_two_tables_under_one_key_become_two_series(export, imported, without):
    rows = [{}, {"DataValue": 51}, {"AgeStart": 5}, {"AgeStart": 5}]
    sums = "select sum(value) from series join observations using (series_key) group by series_id"
    assert sorted(imported([export(*rows, without=without)], sums)) == [(100,), (101,)]


def test_spanish_headers(write, read):
    flat = read(
        write(
            "la.csv",
            "LocID,Pais,Anio,Anio_medio,Tipo,Fecha,Sexo,Edad,Edad_interv,Edad_grupo,Pop",
            "170,Colombia,1951,1951.36,De-jure,09/05/1951,Hombre,85,-1,85+,20",
            "170,Colombia,1951,1951.36,De-jure,09/05/1951,Mujer,NA,NA,Unknown,3",
            "170,Colombia,1951,1951.36,De-jure,09/05/1951,Mujer,NA,1,NA,4",
        ),
        process="Census",
    )
    assert ages(flat) == [(85, -1, False), (-1, -1, True)]
    assert flat["sex"].tolist() == ["male", "female"]
    assert set(flat["concept"] + flat["process"]) == {"de_jureCensus"}
    assert "1 value (row 4): the age is blank" in flat.attrs["notes"]


@pytest.mark.parametrize(
    ("header", "cells", "period"),
    [
        ("TimeMid,TimeDuration", "2012.5,5", (2010, 5)),
        ("TimeMid,TimeDuration", "2010.4986,0.9973", (2010, 1)),
        ("TimeStart,TimeMid", "01/07/2010,2010.5", (2010, 1)),
        ("TimeStart,TimeEnd", "01/01/2010,31/12/2011", (2010, 2)),
        ("TimeStart,TimeEnd", "01/07/2010,01/07/2011", (2010.5, 1)),
        ("TimeLabel", "2010-2015", (2010, 5)),
    ],
)
def test_periods(write, read, header, cells, period):
    flat = read(write("a.csv", f"LocName,IndicatorID,{header},DataValue", f"Oman,188,{cells},9"))
    assert (flat["time_start"][0], flat["time_span"][0], flat["location_id"][0]) == (*period, 512)


def test_subgroups(export, read):
    rows = [{"LocAreaTypeName": "Urban", "SubGroupName": "Total or All groups"}]
    rows += [{"SubGroupName": "Citizens"}]
    flat = read(export(*rows))
    assert flat["subgroup"].tolist() == ["urban", "Citizens"]
    assert flat["series_id"].nunique() == 2


def test_the_worst_total_is_named(export, read):
    rows = [*TABLE, *({**row, "SeriesID": 1} for row in TABLE[:-1])]
    rows.append({**TABLE[-1], "SeriesID": 1, "DataValue": 300})
    notes = read(export(*rows)).attrs["notes"]
    assert "1 of 2 tables" in notes
    assert "location 818 in 2006 (row 13), whose ages sum to 257 against 300" in notes


def test_sexes_are_checked_against_both(export, read):
    rows = [{"SexID": 1}, {"SexID": 2}, {"SexID": 0}, {"SexID": 3, "DataValue": 100}]
    assert "sexes sum to 150 against 100" in read(export(*rows)).attrs["notes"]


def test_rows_that_cannot_serve_are_counted(export, read):
    rows = [{}, {"IndicatorID": 999}, {"LocID": "Atlantis"}, {"IndicatorID": 101}]
    rows += [{"IndicatorID": 194, "AgeUnit": "Month"}, {"AgeStart": 5, "DataValue": "NA"}]
    flat = read(export(*rows))
    assert flat["source_row"].tolist() == [2]
    for note in (
        "(row 3): the store has no indicator for 999",
        "(row 4): the store has no location for Atlantis",
        "(row 5): mother_alive is above 1",
        "(row 6): ages are in the unit Month",
        "(row 7): no figure",
    ):
        assert note in flat.attrs["notes"]


def test_options_supply_what_is_absent(export, read):
    path = export({}, without=["LocID", "IndicatorID", "TimeMid", "TimeDuration"])
    given = {"location": "Kenya", "indicator": "deaths", "date": "2019"}
    flat = read(path, **given)
    assert flat.loc[0, ["location_id", "indicator", "time_start"]].tolist() == [404, "deaths", 2019]
    for option in given:
        with pytest.raises(InputError, match=f"export.csv: .*--{option}"):
            read(path, **(given | {option: None}))


def test_rates_per_thousand_need_their_unit(export, read):
    path = export({"IndicatorID": 362, "AgeStart": 20, "DataValue": 120})
    with pytest.raises(InputError, match=r"row 2.*--unit per_1000"):
        read(path)
    assert read(path, unit="per_1000").loc[0, ["sex", "value"]].tolist() == ["both", 0.12]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"DataValue": "many"}, "row 3, column datavalue.*not a number"),
        ({"SexID": 7}, "row 3, column sexid"),
        ({"AgeStart": 2.5}, "row 3, column agestart"),
        ({"AgeSpan": ""}, "row 3, column agestart"),
        ({"TimeMid": ""}, "row 3, column timemid"),
        ({"TimeDuration": -1}, "row 3, column timeduration"),
    ],
)
def test_bad_cells_are_refused(export, read, change, cause):
    with pytest.raises(InputError, match=cause):
        read(export({}, change))


def test_files_with_nothing_to_keep_are_refused(export, write, read):
    with pytest.raises(InputError, match=r"no row can serve.*no indicator for 999"):
        read(export({"IndicatorID": 999}))
    with pytest.raises(InputError, match="holds no records"):
        read(write("reply.json", '{"success": false, "data": []}'))
    with pytest.raises(InputError, match="row 2: is not a record"):
        read(write("reply.json", json.dumps([CENSUS, 5])))
