"""`prospects fetch standards`, on made-up R data files shaped like the published ones."""

import gzip

import duckdb
import numpy as np
import pandas as pd
import pytest
import rdata

from prospects.downloads import standards
from prospects.downloads.catalogue import package_data
from prospects.store.loads import list_loads

LIFE_TABLES = {"type": "CD_West", "sex": [1.0, 2.0], "age": 0.0, "mx": [0.2, 0.1], "lx": 1e5}
MIGRANTS = {"family": ["Male Labor"], "sex": "Male", "mig_sign": "Inmigration"}
PERCENTAGES = {"country_code": [716], "name": "Zimbabwe", "1999": 25.0, "include_code": 1}
INCLUSION = {"country_code": [404, 716], "include_code": [2, 3]}
SETTINGS = {
    "country_code": [404],
    "country": "Kenya",
    "Initials": "AB",
    "AgeMortProjMethod1": "modPMD",
    "AgeMortProjMethod2": "MLT",
    "AgeMortProjPattern": "CD_West",
    "AgeMortProjMethodWeights": "c(1,0.5)",
    "SmoothLatestAgeMortalityPattern": 0,
}
TABLES = {
    "MLTlookup": LIFE_TABLES | {"e0": 50.0},
    "MLT1Ylookup": LIFE_TABLES | {"e0": 52.27},
    "PMDadjcoef": {"age": ["1-4"], "intercept": 1, "lmxf": 2, "e0f": 3, "e0f2": 4, "gap": 5},
    "LQcoef": {"sex": ["Total"], "age": "0", "ax": 1.0, "bx": 2.0, "cx": 3.0, "vx": 4.0},
    "mig_un_families": MIGRANTS | {"age": 20, "prop": 0.03},
    "mig_un_params": MIGRANTS | {"param": "a1", "median": 0.01},
    "DLpriors": dict.fromkeys(["delta1", "delta2", "delta3", "delta4", "k", "z", "Uz", "Sa"], 1.0)
    | {"parname": ["a"], "option": "B"},
    "HIVprevalence1y": PERCENTAGES,
    "ARTcoverage1y": PERCENTAGES | {"1999": 2.0},
    "correlation_predictors": {"iso_o": [4], "iso_d": 8, "contig": 0, "comcol": 1, "reg.ind": 0},
    "vwBaseYear2019": SETTINGS,
    "vwBaseYear2022": SETTINGS,
    "include_2019": INCLUSION,
    "include_2022": INCLUSION,
}


def labels(*names):
    return pd.Index(names, dtype=object)


def r_objects():
    for name, columns in TABLES.items():
        table = pd.DataFrame(columns)
        yield (
            name,
            {name: table.astype(dict.fromkeys(table.select_dtypes("str"), "string[python]"))},
        )
    rho = pd.DataFrame({"52.5": [0.1, 0.2], "57.5": [0.3, 0.4]}, index=labels("0", "1"))
    yield "PMDrho", {"RhoFemales": rho, "RhoMales": rho * 2}
    curve = {"x": np.array([40.0, 80.0]), "y": np.array([0.7, 0.3])}
    yield "loess_sd", {"loess.sd": curve | {"hiv": curve | {"y": curve["y"] * 2}}}
    yield (
        "pasfr_global_norms",
        {
            name: {"PasfrGlobalNorm": pd.DataFrame({time: [40.0, 60.0]}, index=labels("15", "20"))}
            for name, time in (("pasfr.glob.norms1", "1950"), ("pasfr.glob.norms5", "1950-1955"))
        },
    )


@pytest.fixture
def packages(publisher, tmp_path):
    for name, objects in r_objects():
        rdata.write_rda(tmp_path / "data.rda", objects)
        publisher.files[f"{name}.rda"] = (tmp_path / "data.rda").read_bytes()
    return publisher.files


def test_every_standard_is_converted_and_imported(fetch, packages, workspace):
    assert fetch("standards") == 0
    assert len(list_loads(workspace)) == len(standards.STANDARDS)
    with duckdb.connect(workspace.store, read_only=True) as store:
        cells = store.sql(
            "select standard, coalesce(sex, family, location_id::varchar), level, age, term, value "
            "from standards"
        ).fetchall()
        shares = store.sql(
            "select indicator, time_start, value from series join observations using (series_key)"
        ).fetchall()
    assert set(cells) >= {
        ("model_life_tables_abridged", "male", 50, 0, "mx", 0.2),
        ("model_life_tables", "female", 52.5, 0, "mx", 0.1),
        ("pmd_rho", "male", 57.5, 1, "rho", 0.8),
        ("pasfr_global_norm", None, 1950, 20, "pasfr", 0.6),
        ("e0_residual_sd", "hiv_model_epidemic", 80, None, "sd", 0.6),
        ("tfr_correlation_predictors", "4", None, None, "common_colonizer", 1),
        ("include_e0_2022", "404", None, None, "hiv_projection", 0),
        ("include_e0_2022", "716", None, None, "hiv_projection", 1),
    }
    assert "Initials" not in {cell[4] for cell in cells}
    assert set(shares) == {("hiv_prevalence", 1999, 0.25), ("art_coverage", 1999, 0.02)}


def test_a_file_that_is_not_r_data_is_named(fetch, packages, workspace, capsys):
    packages["MLTlookup.rda"] = gzip.compress(b"some text")
    assert fetch("standards") == 1
    assert "MLTlookup.rda: cannot be read as R data" in capsys.readouterr().err
    assert list_loads(workspace) == []


def test_a_file_with_another_table_is_named(fetch, packages, capsys):
    packages["PMDrho.rda"] = packages["LQcoef.rda"]
    assert fetch("standards") == 1
    path = package_data("PPgp/MortCast", "PMDrho.rda").path
    assert f"{path}: does not hold pmd_rho" in capsys.readouterr().err
