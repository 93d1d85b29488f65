import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from prospects.ccmpp.projection import project
from prospects.ccmpp.world import project_together


def one_year(people, migrants, closed):
    """The applied migration when nobody is born or dies. Each row is a location's three cohorts."""
    n = len(people)
    base, migration, mx = np.zeros((n, 2, 6)), np.zeros((n, 1, 2, 6)), np.zeros((n, 1, 2, 6))
    base[:, 0, :3], migration[:, 0, 0, 1:4], mx[..., -1] = people, migrants, 1
    run = project_together(base, mx, np.zeros((n, 1, 45)), np.ones((n, 1)), migration, 0, closed)
    assert_allclose(run.population[:, 1, 0, 1:4], people + run.migration[:, 0, 0, 1:4])
    return run.migration[:, 0, 0, 1:4]


def test_without_trimming_each_location_is_projected_as_if_alone(invent):
    inputs = invent(locations=(2,))
    inputs["migration"] = np.abs(inputs["migration"])
    inputs["mx"] = np.broadcast_to(inputs["mx"][:, :1], inputs["mx"].shape)
    together = project_together(**inputs, rule=[0, 1], closed=True)
    for place in range(2):
        alone = project(**{name: values[place] for name, values in inputs.items()}, rule=place)
        for joint, single in zip(together.arrays(), alone.arrays(), strict=True):
            assert_array_equal(joint[place], single)


def test_other_emigrating_cohorts_keep_the_total_in_proportion_to_what_is_left():
    assert_allclose(one_year([[3, 50, 40]], [[-10, -10, -10]], False), [[-3, -14, -13]])


def test_a_cohort_gives_up_at_most_half_and_only_if_it_was_emigrating():
    assert_allclose(one_year([[3, 14, 40]], [[-10, -10, 0]], False), [[-3, -12, 0]])


@pytest.mark.parametrize(("closed", "arriving"), [(False, [6, 2]), (True, [0.75, 0.25])])
def test_in_a_closed_world_those_who_stay_do_not_arrive_elsewhere(closed, arriving):
    applied = one_year([[3, 0, 0]] * 3, [[-10, 2, 0], [0, 6, 0], [0, 2, 0]], closed)
    assert_allclose(applied[0], [-3, 2, 0])
    assert_allclose(applied[1:, 1], arriving)


def test_a_locations_own_arrivals_give_way_last():
    applied = one_year([[3, 0, 0]] * 2, [[-10, 8, 0], [0, 2, 0]], True)
    assert_allclose(applied, [[-3, 3, 0], [0, 0, 0]])


@given(seed=st.integers(0, 10_000), n=st.integers(1, 4), migrants=st.sampled_from([5.0, 5000.0]))
def test_a_closed_world_balances(invent, seed, n, migrants):
    inputs = invent(seed, locations=(n,), migrants=migrants)
    inputs["migration"] -= inputs["migration"].mean(axis=(0, 2, 3), keepdims=True)
    run = project_together(**inputs, rule=0, closed=True)
    assert run.population.min() >= 0
    assert_allclose(run.migration.sum(axis=(0, 2, 3)), 0, atol=1e-7)
    change = np.diff(run.population.sum(axis=-1), axis=1)
    events = run.births_by_sex - run.deaths.sum(axis=-1) + run.migration.sum(axis=-1)
    assert_allclose(change, events, rtol=0, atol=1e-7)
