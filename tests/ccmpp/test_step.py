import numpy as np
import pytest
from numpy.testing import assert_allclose

from prospects.arrays import MALE
from prospects.ccmpp.step import advance, fill_survival, survive
from prospects.errors import InputError
from prospects.lifetable.complete import life_table

POPULATION = np.array([[100.0, 80.0, 60.0, 40.0], [110.0, 70.0, 50.0, 30.0]])
SURVIVAL = np.array([[0.9, 0.8, 0.5, 0.25]] * 2)
ASFR = np.array([0.0, 0.1, 0.02, 0.0])
NOBODY = np.zeros((2, 4))


def test_a_five_year_step_worked_by_hand():
    step = advance(POPULATION, SURVIVAL, ASFR, 1.5, NOBODY + 1, step=5)
    assert_allclose(step.births, [0, 5 * 0.1 * (80 + 80) / 2, 5 * 0.02 * (60 + 40) / 2, 0])
    assert_allclose(step.births_by_sex, [18, 27])
    assert_allclose(step.population, [[17.2, 81, 41, 26], [25.3, 89, 36, 21]])
    assert_allclose(step.deaths_cohort, [[1.8, 20, 40, 75], [2.7, 22, 35, 60]])


def test_half_of_even_migrants_age_die_and_give_birth():
    migration = np.array([[0.0, 20.0, 0.0, 0.0], [0.0] * 4])
    step = advance(POPULATION, SURVIVAL, ASFR, 1.0, migration, timing="even")
    assert_allclose(step.population[0, 1:], [80 + 10, 90 * 0.5, 25])
    assert_allclose(step.births[1], 0.1 * (90 + 90) / 2)


def test_each_half_of_even_emigration_is_trimmed_against_its_own_cohort():
    migration = np.array([[0.0, -180.0, 0.0, 0.0], [0.0, -160.0, 0.0, 0.0]])
    step = advance(POPULATION, SURVIVAL, ASFR, 1.0, migration, timing="even")
    assert_allclose(step.migration[:, 1], [-80 - 80, -70 - 80])
    assert_allclose(step.population[:, 1:3], [[0, 0], [8, 0]])
    assert step.births[1] == 0


def test_survive_is_the_step_without_migrants():
    out = np.empty((2, 4))
    survive(POPULATION, SURVIVAL, ASFR, 1.05, out)
    assert_allclose(out, advance(POPULATION, SURVIVAL, ASFR, 1.05, NOBODY).population, rtol=1e-14)


def test_survival_ratios_are_the_life_tables(invent):
    mx = invent()["mx"][0, MALE]
    mx[120] = 2.5
    table, survival = life_table(mx, MALE), np.empty(131)
    fill_survival(mx, table.ax[0], survival)
    assert_allclose(survival, table.Sx, rtol=1e-13)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"survival": SURVIVAL * 2}, "exceed 1"),
        ({"asfr": ASFR[:3]}, "asfr has shape"),
        ({"asfr": ASFR + 0.1}, "must be zero"),
        ({"population": POPULATION[0]}, "two sexes"),
        ({"step": 0}, "at least one year"),
        ({"timing": "start"}, "one of: end, even"),
    ],
)
def test_bad_arguments_are_named(change, message):
    good = {"population": POPULATION, "survival": SURVIVAL, "asfr": ASFR, "migration": NOBODY}
    with pytest.raises(InputError, match=message):
        advance(srb=1.05, **(good | change))
