import json

import pytest

from prospects.errors import InputError
from shared_files import SHARED, needs_shared

RECORD = {
    "IndicatorId": "CM_ECMR_C_U5M",
    "Value": 50,
    "DHS_CountryCode": "NI",
    "CountryName": "Niger",
    "SurveyYear": 2015,
    "SurveyYearLabel": "2015-16",
    "SurveyId": "NI2015DHS",
    "CharacteristicCategory": "Total",
    "ByVariableLabel": "Ten years preceding the survey",
    "IsPreferred": 1,
    "CILow": 48,
}


def as_json(*records):
    return json.dumps({"TotalPages": 1, "Data": records}).encode()


def as_csv(*records):
    return "\n".join(
        ",".join(map(str, row)) for row in [RECORD, *map(dict.values, records)]
    ).encode()


@pytest.mark.parametrize("form", [as_json, as_csv])
def test_national_preferred_rates_are_dated_before_the_survey(write, read, cells, form):
    fertility = RECORD | {"IndicatorId": "FE_FRTR_W_A20", "ByVariableLabel": "", "CILow": ""}
    others = [{"IsPreferred": 0}, {"CharacteristicCategory": "Region"}, {"CountryName": "Atlantis"}]
    flat = read(write("reply.txt", form(RECORD, fertility, *(RECORD | row for row in others))))
    assert cells(flat, "location_id process catalog collected_at") == {
        (562, "DHS", "NI2015DHS", 2016)
    }
    assert cells(flat, "indicator time_start time_span age_start age_span value lower") == {
        ("qx", 2006, 10, 0, 5, 0.05, 0.048),
        ("asfr", 2013, 3, 20, 5, 0.05, None),
    }
    assert flat.attrs["notes"].count("skipped 1 rows") == 3


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"IndicatorId": "HC_ELEC_H_ELC"}, "nothing in it can be imported.*HC_ELEC_H_ELC"),
        ({"ByVariableLabel": "Lately"}, "row 2, column byvariablelabel"),
    ],
)
def test_bad_replies(write, read, change, message):
    with pytest.raises(InputError, match=message):
        read(write("reply.csv", as_csv(RECORD | change)))


@needs_shared
@pytest.mark.parametrize("name", ["afg0national.csv", "afg77national.csv"])
def test_published_replies(read, cells, name):
    flat = read(SHARED / "data" / "formats" / "dhs" / name)
    assert cells(flat, "location_id indicator time_start age_span value upper") >= {
        (4, "tfr", 2012.5, None, 5.3, None),
        (4, "qx", 2010.5, 5, 0.055, 0.062),
    }
