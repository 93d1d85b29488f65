"""Canada and Mexico through the whole build, against ccmppWPP's aggregate of the two."""

import pytest

from prospects.revision.build import build
from prospects.workspace import Workspace
from shared_files import count_error, needs_shared, reference
from worlds import query, store

pytestmark = [needs_shared, pytest.mark.xdist_group("others")]

REGION = "where location_id = 10001 and scenario = 'medium'"


def observations(case, location_id):
    files = {
        "base_population.csv": "population",
        "mortality.csv.gz": "mx",
        "fertility.csv": "asfr",
        "srb.csv": "srb",
        "migration.csv.gz": "net_migration",
    }
    for file, indicator in files.items():
        rows = reference(f"deterministic/ccmpp_1x1/{case}/input_{file}")
        rows = rows.rename(columns={"year": "time_start", "age": "age_start", indicator: "value"})
        if "age_start" in rows:
            rows["age_span"] = (rows.age_start * 0 + 1).where(rows.age_start < 130)
        yield rows.assign(location_id=location_id, indicator=indicator, source="WPP")


@pytest.fixture(scope="module")
def pooled(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("aggregation"))
    store(workspace, *observations("canada", 124), *observations("mexico", 484))
    (workspace.decisions / "regions.csv").write_text(
        "group_id,name,location_id,reason\n10001,Both,124,case\n10001,Both,484,case\n"
    )
    settings = {"base_year": 2000, "end_year": 2019, "assumptions": "published", "trajectories": 0}
    build(workspace, settings | {"use_sample": False, "scenarios": "medium"})
    return workspace


def beside(workspace, name, mart):
    expected = reference(f"deterministic/aggregation/expected_{name}.csv")
    keys = [key for key in ("year", "sex", "age") if key in expected]
    rows = expected.merge(query(workspace, f"from {mart} {REGION}"), on=keys, suffixes=("_r", ""))
    assert len(rows) >= len(expected) * 2 / 3
    return rows


@pytest.mark.parametrize(
    ("name", "mart", "column"),
    [
        ("population", "population", "population"),
        ("events", "mortality", "deaths"),
        ("events", "mortality", "exposure"),
        ("events", "migration", "net_migration"),
    ],
)
def test_counts_differ_only_by_the_tools_rounding(pooled, name, mart, column):
    rows = beside(pooled, name, mart).query("age < 100")
    assert (rows[column] - rows[f"{column}_r"]).abs().max() <= 1.001  # Half a person a country.


def test_fertility(pooled):
    rows = beside(pooled, "fertility", "fertility")
    assert rows.asfr.to_numpy() == pytest.approx(rows.asfr_r.to_numpy(), rel=1e-9)
    rows = beside(pooled, "srb", "indicators")
    assert count_error(rows.srb, rows.srb_r) < 5e-6  # The tool rounds births first.


def test_life_tables(pooled):
    rows = beside(pooled, "life_table", "life_tables")
    rows = rows.query("age < 100 and sex != 'both'")  # The tool gives both sexes the male a0.
    for ours, theirs in [(name, f"{name}_r") for name in ("mx", "ax", "lx", "ex")] + [
        ("person_years", "Lx"),
        ("sx", "Sx"),
    ]:
        assert rows[ours].to_numpy() == pytest.approx(rows[theirs].to_numpy(), rel=1e-9), ours
