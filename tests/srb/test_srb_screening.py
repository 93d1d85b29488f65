from pathlib import Path

import duckdb
import jinja2
import pytest

MODEL = Path(__file__).parents[2] / "models/estimates/srb/int_srb_screened.sql"
MISPRINT = [1.05, 1.05, 1.05, 1.12, 1.05, 1.05]
RISE = [1.06, 1.08, 1.10, 1.12, 1.14, 1.16, 1.18]


@pytest.mark.parametrize(
    ("ratios", "log_se", "at_risk", "excluded"),
    [
        (MISPRINT, 0.002, True, [1.12]),
        (MISPRINT, 0.05, True, []),
        (RISE, 0.002, True, []),
        (RISE, 0.002, False, [1.16, 1.18]),
        ([0.94], 0.002, True, [0.94]),
    ],
)
def test_gross_errors_are_excluded_but_not_noise_or_transitions(ratios, log_se, at_risk, excluded):
    connection = duckdb.connect()
    connection.sql(f"create table int_srb_priors as select 8 location_id, {at_risk} is_at_risk")
    connection.sql(
        "create table int_srb_observations as select place observation_id, 8 location_id, "
        f"'a' series_id, 2000.5 + place time_mid, srb::double srb, {log_se}::double log_se, "
        "'registration' source_type, null::varchar exclusion "
        f"from unnest({ratios}) with ordinality as listed(srb, place)"
    )
    screened = connection.sql(jinja2.Template(MODEL.read_text()).render(ref=str))
    found = screened.filter("exclusion is not null").order("time_mid").project("srb").fetchall()
    assert [srb for (srb,) in found] == excluded
