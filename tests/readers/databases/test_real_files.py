"""Files as the databases publish them, against sums taken without the readers."""

import pandas as pd
import pytest

from shared_files import SHARED, needs_shared

pytestmark = needs_shared
FORMATS = SHARED / "data/formats"
TOTALS = "select count(*), sum(value) from observations"


@pytest.mark.parametrize(
    ("name", "column", "layout"),
    [
        ("demodata/DemoData_Export_Pop5_Egypt+India_DB.xlsx", "DataValue", None),
        ("demodata/census_LA.csv", "Pop", {}),
        ("demodata/latin_america_estimates_demodata_tfr.csv", "DataValue", {"sep": " "}),
        ("undata/UNdata_Export_20200316_152402097.csv", "Value", {}),
        ("undata/UNdata_Export_20200508_095240534.csv", "Value", {}),
        ("hfd/NORasfrRR.txt", "ASFR", {"sep": r"\s+", "skiprows": 2}),
        ("hfd/asfrRR.txt", "ASFR", {"sep": r"\s+", "skiprows": 2}),
        *(
            (f"hmd/{name}.txt", columns, {"sep": r"\s+", "skiprows": 2, "na_values": "."})
            for name, columns in {
                "australia/Exposures_1x1": "Female Male Total",
                "japan_jmd/Deaths_1x1": "Female Male Total",
                "norway/Births": "Female Male Total",
                "norway/Deaths_1x1": "Female Male Total",
                "norway/Mx_1x1": "Female Male Total",
                "norway/Population": "Female Male Total",
                "sweden/SWE_fltper_1x1": "mx qx ex",
            }.items()
        ),
    ],
)
def test_every_figure_is_stored_once(imported, name, column, layout):
    path = FORMATS / name
    table = (
        pd.read_excel(path, engine="openpyxl") if layout is None else pd.read_csv(path, **layout)
    )
    figures = table[column.split()].melt()["value"].dropna()
    assert imported([path], TOTALS) == [(len(figures), pytest.approx(figures.sum(), rel=1e-12))]


@pytest.mark.parametrize(
    ("name", "outcome"),
    [
        ("demodata/DemoData_Export_Pop5_Egypt+India_DB.xlsx", "15 of 15"),
        ("undata/UNdata_Export_20200316_152402097.csv", "12 of 12"),
        ("undata/UNdata_Export_20200508_095240534.csv", "1 of 1"),
        ("undata/t10_2019.xlsx", "161 of 164"),
        ("hmd/norway/Population.txt", "15 of 15"),
        ("hmd/japan_jmd/Deaths_1x1.txt", "10 of 10"),
    ],
)
def test_tables_add_up_to_their_own_totals(read, name, outcome):
    assert f"totals: {outcome} tables" in read(FORMATS / name).attrs["notes"]


def test_yearbook_births(imported):
    botswana = """
        select sum(value) filter (age_start is not null or is_age_unknown), max(value)
        from observations join series using (series_key)
        where location_id = 72 and indicator = 'births' and sex = 'both'
    """
    assert imported([FORMATS / "undata/t10_2019.xlsx"], botswana) == [(54100, 54100)]
