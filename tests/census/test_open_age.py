import numpy as np
import pytest

from prospects.census.base_population import project_backward, project_forward
from prospects.census.open_age import opag, spread_open_age, stable_weights
from prospects.lifetable.complete import life_table
from shared_files import count_error, needs_shared, reference

MX = np.tile(0.002 + 3e-5 * np.exp(0.095 * np.minimum(np.arange(131), 105)), (2, 1))
PERSON_YEARS = life_table(MX[0], 0).Lx


@needs_shared
def test_matches_demotools():
    tables = {
        name: reference(f"deterministic/opag/{name}.csv").set_index("case")
        for name in ("cases", "input", "input_standard", "expected", "expected_rate")
    }
    assert len(tables["cases"]) == 4
    for case, settings in tables["cases"].iterrows():
        counts, rate = opag(
            tables["input"].population[case],
            tables["input_standard"].Lx[case],
            settings.redistribute_from,
        )
        assert count_error(counts, tables["expected"].population[case]) < 1e-3
        assert rate == pytest.approx(tables["expected_rate"].r[case], abs=1e-4)


def test_a_stable_population_is_recovered():
    truth = stable_weights(PERSON_YEARS, 0.02)
    spread, rate = spread_open_age(np.append(truth[:70], truth[70:].sum()), PERSON_YEARS)
    assert rate == pytest.approx(0.02)
    assert spread == pytest.approx(truth)


def test_people_in_the_open_group_are_kept_when_the_ages_below_are_empty():
    spread, rate = spread_open_age(np.append(np.zeros(80), 7.0), PERSON_YEARS)
    assert (rate, spread[80:].sum()) == (0, pytest.approx(7))


@pytest.mark.parametrize("years", [0.5, 2, 12.25])
def test_projecting_backward_undoes_projecting_forward(years):
    start = np.tile(stable_weights(PERSON_YEARS, 0.01), (2, 1))
    later = project_forward(start, years, MX, np.full(45, 0.07), 1.0, 0)
    assert project_backward(later, years, MX[None], 0)[:, 1:90] == pytest.approx(
        start[:, 1:90], rel=0.02
    )
