import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from prospects.arrays import FEMALE, FERTILE
from prospects.ccmpp.projection import project
from prospects.errors import InputError
from prospects.lifetable.complete import COALE_DEMENY, a0_by_rule, life_table


def empty(inputs):
    return inputs | {name: np.zeros_like(inputs[name]) for name in ("base", "migration")}


@given(
    seed=st.integers(0, 10_000),
    n_ages=st.sampled_from([2, 30, 81, 131]),
    timing=st.sampled_from(["end", "even"]),
    migrants=st.sampled_from([0.0, 5.0, 2000.0]),
    odd_rate=st.sampled_from([0.0, 0.3, 2.0, 9.0, 900.0]),
)
def test_identities(invent, seed, n_ages, timing, migrants, odd_rate):
    inputs = invent(seed, n_ages=n_ages, migrants=migrants)
    closed_ages = inputs["mx"][..., :-1]
    closed_ages[np.random.default_rng(seed).random(closed_ages.shape) < 0.2] = odd_rate
    run = project(**inputs, timing=timing)

    for values in (run.population, run.births, run.deaths_cohort, run.deaths, run.exposure):
        assert np.isfinite(values).all() and values.min() >= 0
    change = np.diff(run.population.sum(axis=-1), axis=0)
    events = run.births_by_sex - run.deaths.sum(axis=-1) + run.migration.sum(axis=-1)
    assert_allclose(change, events, rtol=0, atol=1e-8)
    assert_allclose(run.deaths.sum(axis=-1), run.deaths_cohort.sum(axis=-1), rtol=0, atol=1e-8)
    assert_allclose(run.deaths, inputs["mx"] * run.exposure, rtol=1e-13)
    assert_allclose(run.births.sum(axis=-1), run.births_by_sex.sum(axis=-1), rtol=1e-13)
    assert (run.migration >= inputs["migration"]).all()
    assert (run.migration <= np.maximum(inputs["migration"], 0)).all()


def test_every_cohort_balances_and_fertility_rates_are_recovered(invent):
    inputs = invent(migrants=400)
    run = project(**inputs)
    cohorts = np.concatenate([run.births_by_sex[..., None], run.population[:-1, :, :-1]], axis=-1)
    cohorts[..., -1] += run.population[:-1, :, -1]
    assert_allclose(run.population[1:], cohorts - run.deaths_cohort + run.migration, atol=1e-10)
    assert_allclose(run.births, inputs["asfr"] * run.exposure[:, FEMALE, FERTILE], rtol=1e-13)


def test_a_stationary_population_stays_and_has_its_life_tables_events(invent):
    inputs = empty(invent(years=1, n_ages=81)) | {"srb": [1.0]}
    table = life_table(inputs["mx"][0], [0, 1])
    inputs["asfr"] *= 2 * table.lx[0, 0] / (inputs["asfr"] * table.Lx[FEMALE, FERTILE]).sum()
    run = project(**inputs | {"base": table.Lx})
    assert_allclose(run.population[1], table.Lx, rtol=1e-12)
    assert_allclose(run.exposure[0], table.Lx, rtol=1e-12)
    assert_allclose(run.deaths[0], table.dx, rtol=1e-12)


def test_a_lone_cohort_aged_80_dies_at_80_and_81(invent):
    inputs = empty(invent(years=1))
    inputs["base"][FEMALE, 80] = 1000
    run = project(**inputs)
    assert np.argwhere(run.deaths[0]).tolist() == [[FEMALE, 80], [FEMALE, 81]]
    assert np.argwhere(run.population[1]).tolist() == [[FEMALE, 81]]
    assert run.deaths.sum() == pytest.approx(1000 - run.population[1].sum(), rel=1e-13)


def test_ten_emigrants_from_a_cohort_of_three(invent):
    inputs = empty(invent(years=1))
    inputs["base"][FEMALE, 69] = 3
    inputs["mx"][0, FEMALE, 69:71] = 0
    inputs["migration"][0, FEMALE, 70] = -10
    run = project(**inputs)
    assert not run.population[1].any()
    assert run.migration[0, FEMALE, 70] == run.migration.sum() == -3
    assert np.count_nonzero(run.exposure) == 2


def test_emigrants_are_not_limited_by_the_cohort_that_had_their_age(invent):
    inputs = empty(invent(years=1))
    inputs["base"][FEMALE, 69] = 100
    inputs["migration"][0, FEMALE, 70] = -10
    assert_array_equal(project(**inputs).migration, inputs["migration"])


def test_zero_death_rates_give_no_deaths_and_full_exposure(invent):
    inputs = empty(invent(years=1))
    inputs["base"][:, 8:10] = [1600, 1700]
    inputs["mx"][..., 8:10] = 0
    run = project(**inputs)
    assert not run.deaths[..., 8:10].any()
    assert_array_equal(run.exposure[0, :, 9], 1650)


def test_the_rule_for_a0_reaches_infant_survival(invent):
    inputs = invent(migrants=0)
    run = project(**inputs, rule=COALE_DEMENY)
    assert_array_equal(run.a0, a0_by_rule(inputs["mx"][..., 0], [0, 1], COALE_DEMENY))
    survival = life_table(inputs["mx"], [0, 1], COALE_DEMENY).Sx[..., 0]
    assert_allclose(run.population[1:, :, 0], run.births_by_sex * survival, rtol=1e-14)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"base": -np.ones((2, 131))}, r"base\[0, 0\] is -1"),
        ({"base": np.ones((2, 101))}, "base has shape"),
        ({"mx": np.zeros((3, 2, 131))}, "age 130"),
        ({"mx": np.ones((2, 131))}, "mx has shape"),
        ({"srb": [1.05, np.nan, 1.05]}, r"srb\[1\] is nan"),
        ({"migration": np.full((3, 2, 131), -np.inf)}, "must be finite"),
        ({"rule": 7}, "rule for a0"),
    ],
)
def test_bad_arguments_are_named(invent, change, message):
    with pytest.raises(InputError, match=message):
        project(**invent() | change)


def test_fertility_in_the_open_group_is_refused(invent):
    with pytest.raises(InputError, match="open age, 40"):
        project(**invent(n_ages=41) | {"asfr": np.full((3, 45), 0.05)})
