import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from prospects.arrays import FEMALE, FERTILE, RADIX
from prospects.ccmpp.scenarios import (
    scenario_fertility,
    scenario_migration,
    scenario_mortality,
    tfr_offsets,
)
from prospects.errors import InputError
from prospects.lifetable.complete import life_table


@pytest.fixture
def medium(invent):
    inputs = invent(years=12, locations=(2,))
    return {"asfr": inputs["asfr"], "srb": inputs["srb"], "female_mx": inputs["mx"][:, :, FEMALE]}


def shares(asfr):
    return asfr / asfr.sum(axis=-1, keepdims=True)


def test_offsets_widen_every_five_years():
    assert tfr_offsets(12).tolist() == [0.25] * 5 + [0.4] * 5 + [0.5] * 2


@pytest.mark.parametrize(("name", "sign"), [("medium", 0), ("high", 1), ("low", -1)])
def test_high_and_low_move_the_level_and_keep_the_ages(medium, name, sign):
    asfr, is_floored = scenario_fertility(name, **medium)
    assert_allclose(asfr.sum(axis=-1), medium["asfr"].sum(axis=-1) + sign * tfr_offsets(12))
    assert_allclose(shares(asfr), shares(medium["asfr"]))
    assert is_floored.shape == (2, 12) and not is_floored.any()


def test_a_pattern_sets_the_ages(medium):
    asfr, _ = scenario_fertility("high", **medium, pattern=np.ones(45))
    assert_allclose(shares(asfr), 1 / 45)


def test_low_fertility_is_floored_flagged_and_never_above_medium(medium):
    medium["asfr"][0, :4] = shares(medium["asfr"][0, :4]) * [[0.4], [0.3], [0.05], [0]]
    asfr, is_floored = scenario_fertility("low", **medium)
    assert_allclose(asfr[0, :4].sum(axis=-1), [0.15, 0.1, 0.05, 0])
    assert np.argwhere(is_floored).tolist() == [[0, 1], [0, 2], [0, 3]]


@pytest.mark.parametrize("mortality", ["medium", "constant"])
def test_replacement_is_exact_under_the_scenarios_own_mortality(invent, mortality):
    inputs, rules = invent(locations=(2,)), np.array([[0], [1]])
    mx = scenario_mortality(mortality, inputs["mx"])[:, :, FEMALE]
    asfr, _ = scenario_fertility("replacement", inputs["asfr"], inputs["srb"], mx, rules)
    births = (asfr * life_table(mx, FEMALE, rules).Lx[..., FERTILE]).sum(axis=-1) / RADIX
    assert_allclose(births / (1 + inputs["srb"]), 1, rtol=1e-13)


def test_constant_repeats_the_first_year_and_zero_moves_nobody(invent, medium):
    inputs = invent(locations=(2,))
    assert_array_equal(scenario_mortality("constant", inputs["mx"])[:, 2], inputs["mx"][:, 0])
    assert_array_equal(scenario_mortality("medium", inputs["mx"]), inputs["mx"])
    assert_array_equal(scenario_fertility("constant", **medium)[0][:, 11], medium["asfr"][:, 0])
    assert_array_equal(scenario_migration("zero", inputs["migration"]), np.zeros((2, 3, 2, 131)))
    assert_array_equal(scenario_migration("medium", inputs["migration"]), inputs["migration"])


@pytest.mark.parametrize("name", ["high", "replacement"])
def test_a_schedule_without_births_cannot_be_scaled_up(medium, name):
    medium["asfr"][1, 4] = 0
    with pytest.raises(InputError, match=r"schedule \[1, 4\]"):
        scenario_fertility(name, **medium)


def test_unknown_assumptions_are_refused(medium):
    with pytest.raises(InputError, match="fertility assumption is 'zero'"):
        scenario_fertility("zero", **medium)
    with pytest.raises(InputError, match="mortality assumption is 'low'"):
        scenario_mortality("low", np.ones((1, 2, 3)))
    with pytest.raises(InputError, match="migration assumption is 'high'"):
        scenario_migration("high", np.ones((1, 2, 3)))
