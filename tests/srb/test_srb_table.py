from types import SimpleNamespace

import duckdb
import pytest

from prospects.errors import InputError
from prospects.tables.srb import fitted_sex_ratios

SETTINGS = SimpleNamespace(start_year=1950, base_year=2022, end_year=2100, seed=1)


def fit(srb=1.05, log_se=0.002, at_risk=False, years=(2010, 2011), source="registration", why=None):
    connection = duckdb.connect()
    observations = connection.sql(
        "select 8 as location_id, range + 0.5::double as time_mid, ?::double as srb, "
        "?::double as log_se, ? as source_type, ?::varchar as exclusion from range(?, ?)",
        params=[srb, log_se, source, why, *years],
    )
    priors = connection.sql(
        "select 8 as location_id, 'Europe' as region, 1.058::double as regional_baseline, "
        f"{at_risk} as is_at_risk, 1970 as earliest_start_year, 1990 as expected_start_year"
    )
    return fitted_sex_ratios(observations, priors, SETTINGS)


def test_without_observations_in_use_the_table_is_empty_and_typed():
    empty = fit(why="duplicate")
    assert len(empty) == 0
    assert empty.schema == fit().schema


def test_a_few_births_leave_the_regional_baseline():
    [row] = fit(srb=1.3, log_se=0.2).to_pylist()
    assert row["srb"] == pytest.approx([1.058] * 151, abs=0.002)
    assert row["probability"] is None
    assert row["is_informative"]


def test_many_births_fix_their_own_year_only():
    [row] = fit(srb=1.04).to_pylist()
    assert row["srb"][60] == pytest.approx(1.04, abs=0.001)
    assert 1.04 < row["srb"][-1] < 1.058
    assert row["upper_95"][60] - row["lower_95"][60] < 0.01
    assert row["upper_95"][-1] - row["lower_95"][-1] > 0.03


def test_low_fertility_alone_makes_no_transition():
    [row] = fit(at_risk=True, years=(1960, 1961)).to_pylist()
    assert row["probability"] == pytest.approx(0.5, abs=0.1)
    assert not row["has_transition"]
    assert max(row["srb"]) < 1.058


def test_one_high_year_shows_a_transition_but_not_its_course():
    [row] = fit(srb=1.16, at_risk=True).to_pylist()
    assert row["has_transition"]
    assert not row["is_informative"]
    assert row["start_year"] < 2010 < row["end_year"]
    assert [row["srb"][index] for index in (0, 60, 150)] == pytest.approx(
        [1.058, 1.16, 1.058], abs=0.005
    )


@pytest.mark.parametrize(("log_se", "expected"), [(0.01, True), (0.1, False)])
def test_only_precise_years_are_informative(log_se, expected):
    [row] = fit(log_se=log_se, at_risk=True, years=(1980, 2020)).to_pylist()
    assert row["is_informative"] == expected


@pytest.mark.parametrize("flaw", [{"srb": 0}, {"log_se": None}, {"source": "rumour"}])
def test_a_flawed_observation_is_refused(flaw):
    with pytest.raises(InputError, match=r"location 8 .* 2010|rumour"):
        fit(**flaw)
