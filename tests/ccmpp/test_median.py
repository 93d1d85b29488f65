import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from prospects.ccmpp.indicators import median_age


@pytest.mark.parametrize(
    ("people", "median"),
    [
        (dict.fromkeys(range(61), 10), 30.5),
        (dict.fromkeys(range(60), 10), 30.0),
        ({80: 1000}, 80.5),
        ({0: 4}, 0.5),
        ({20: 500, 60: 500}, 40.5),
        ({20: 1, 60: 4}, 60.375),
        ({20: 1, 130: 4}, np.nan),
        ({}, np.nan),
    ],
)
def test_known_medians(people, median):
    population = np.zeros(131)
    population[list(people)] = list(people.values())
    assert median_age(population) == pytest.approx(median, nan_ok=True)


def test_the_curve_follows_a_steep_pyramid_better_than_a_straight_line():
    older = np.exp(-0.2 * np.arange(132))
    straight = np.interp(0.5, 1 - older, np.arange(132))
    exact = np.log(2) / 0.2
    assert abs(median_age(-np.diff(older)) - exact) < abs(straight - exact) / 10


@given(st.lists(st.sampled_from([0, 1e-200, 0.01, 1, 3, 1000]), min_size=1, max_size=12))
def test_at_most_half_are_in_younger_cohorts_and_at_most_half_in_older(sizes):
    population = np.array([*sizes, 1, 0], dtype=float)
    median, half = float(median_age(population)), population.sum() / 2 * (1 + 1e-9)
    assert population[: int(median)].sum() <= half
    assert population[int(np.ceil(median)) :].sum() <= half
