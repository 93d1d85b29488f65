"""Complete and abridged life tables."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from mortality.schedules import siler
from prospects.arrays import BOTH, FEMALE, MALE, RADIX
from prospects.errors import InputError
from prospects.lifetable.abridged import (
    MIDPOINT,
    UN,
    abridge,
    abridged_table,
    rates_from_probabilities,
)
from prospects.lifetable.complete import A0_RULES, expectancy_at_birth, life_table
from prospects.lifetable.old_age import extend_to_130
from shared_files import needs_shared, reference

SEX = {"female": FEMALE, "male": MALE, "both": BOTH}
COLUMNS = ("mx", "ax", "qx", "lx", "dx", "Lx", "Sx", "Tx", "ex")


def case_rows(path, case):
    rows = reference(f"deterministic/{path}.csv").set_index("case").loc[[case]]
    return rows


def with_the_tools_closure(table):
    """Columns as the R tools give them: L = l/2 at 130, where ours is l/m."""
    columns = {name: getattr(table, name).copy() for name in COLUMNS}
    columns["Tx"] += table.lx[-1] / 2 - table.Lx[-1]
    columns["ax"][-1], columns["Lx"][-1] = 0.5, table.lx[-1] / 2
    columns["Tx"][-1] = columns["Lx"][-1]
    columns["ex"] = columns["Tx"] / table.lx
    return columns


@needs_shared
@pytest.mark.parametrize("case", ["low_female", "mid_male", "high_male", "both_rule", "cd_female"])
def test_complete_table_agrees_with_demotools(case):
    settings = case_rows("life_table_single/cases", case).iloc[0]
    mx = case_rows("life_table_single/input", case).mx
    expected = case_rows("life_table_single/expected", case)
    columns = with_the_tools_closure(life_table(mx, SEX[settings.sex], A0_RULES[settings.a0_rule]))
    columns["Sx"][-1] = columns["Lx"][-1] / columns["Lx"][-2:].sum()
    for name in COLUMNS:
        np.testing.assert_allclose(columns[name], expected[name], rtol=1e-10, err_msg=name)


@needs_shared
def test_cut_and_abridged_tables_agree_with_demotools():
    mx = case_rows("life_table_single/input", "cut_to_100").mx.to_numpy()
    # The tool's closure, L = l/2, is ours at a rate of 2.
    table = life_table(np.append(mx[:-1], 2.0), MALE)
    for actual, file in ((table.cut(100), "expected"), (abridge(table, 100), "expected_abridged")):
        expected = case_rows(f"life_table_single/{file}", "cut_to_100")
        for name in COLUMNS:
            np.testing.assert_allclose(getattr(actual, name), expected[name], 1e-10, err_msg=name)


@needs_shared
@pytest.mark.parametrize("case", ["extend_100_to_130", "close_at_100"])
def test_extended_table_agrees_with_demotools(case):
    settings = case_rows("life_table_single/cases", case).iloc[0]
    extension = extend_to_130(case_rows("life_table_single/input", case).mx)
    table = life_table(np.append(extension.mx[:-1], 2.0), SEX[settings.sex])
    checks = [(table.cut(settings.open_age_out), "expected")]
    if case == "close_at_100":
        checks.append((abridge(table, 100), "expected_abridged"))
    for actual, file in checks:
        expected = case_rows(f"life_table_single/{file}", case)
        assert actual.ex[0] == pytest.approx(expected.ex.iloc[0], abs=0.001)
        for name in COLUMNS:
            rows = slice(
                -1 if name == "mx" else None
            )  # The tool prints an open rate it never used.
            np.testing.assert_allclose(
                getattr(actual, name)[rows], expected[name].to_numpy()[rows], 5e-3, err_msg=name
            )


@needs_shared
def test_abridged_table_to_130_agrees_with_demotools():
    table = abridged_table(case_rows("life_table_abridged/input", "un_130").value, FEMALE, UN)
    expected = case_rows("life_table_abridged/expected", "un_130")
    columns = with_the_tools_closure(table)
    columns["mx"][-1] = 2.0
    columns["Sx"][-2] = columns["Lx"][-1] / columns["Lx"][-2:].sum()
    for name in COLUMNS:
        np.testing.assert_allclose(columns[name], expected[name], rtol=1e-10, err_msg=name)


@needs_shared
@pytest.mark.parametrize("case", ["un_100", "midpoint_100", "un_from_qx"])
def test_extended_abridged_table_agrees_with_demotools(case):
    settings = case_rows("life_table_abridged/cases", case).iloc[0]
    values = case_rows("life_table_abridged/input", case)
    expected = case_rows("life_table_abridged/expected", case)
    sex, rule = SEX[settings.sex], settings.ax_method
    if settings.given == "qx":
        mx = rates_from_probabilities(values.value, sex, rule).mx
        np.testing.assert_allclose(abridged_table(mx, sex, rule).qx[:21], values.value[:21], 1e-8)
        # The tool's table misses its own input at 95-99, so go on from its rate for that group.
        assert expected.qx.iloc[20] != pytest.approx(values.value.iloc[20], rel=2e-3)
        mx = np.append(mx[:20], expected.mx.iloc[20:])
    else:
        mx = values.value
    extension = extend_to_130(mx, values.age)
    table = abridge(abridged_table(extension.mx, sex, rule), 100, is_complete=False)
    assert table.ex[0] == pytest.approx(expected.ex.iloc[0], abs=0.001)
    for name in COLUMNS:
        np.testing.assert_allclose(
            getattr(table, name)[:-1], expected[name].iloc[:-1], rtol=2e-3, err_msg=name
        )


def assert_identities(table):
    for name in COLUMNS:
        assert np.isfinite(getattr(table, name)).all(), name
    assert np.all((table.qx >= 0) & (table.qx <= 1) & (table.lx >= 0) & (table.ax > 0))
    assert np.all(np.diff(table.lx) <= 0)
    assert table.dx.sum() == pytest.approx(RADIX)
    np.testing.assert_allclose(np.cumsum(table.Lx[::-1])[::-1], table.Tx, rtol=1e-9, atol=1e-200)


@given(arrays(float, 130, elements=st.floats(0, 5)), st.floats(0.05, 5), st.sampled_from([0, 1, 2]))
def test_any_rates_give_consistent_complete_and_grouped_tables(closed, open_rate, sex):
    mx = np.append(closed, open_rate)
    table = life_table(mx, sex)
    for grouped in (table, table.cut(100), abridge(table), abridge(table, 85)):
        assert_identities(grouped)
        assert grouped.ex[0] == pytest.approx(expectancy_at_birth(mx, sex, 0))


@given(arrays(float, 21, elements=st.floats(0, 3)), st.sampled_from([UN, MIDPOINT]))
def test_any_rates_give_a_consistent_abridged_table(closed, ax_rule):
    assert_identities(abridged_table(np.append(closed, 0.5), MALE, ax_rule))


def test_a_constant_rate_has_its_reciprocal_as_life_expectancy():
    np.testing.assert_allclose(life_table(np.full(131, 0.02), FEMALE).ex, 50.0)
    np.testing.assert_allclose(abridged_table(np.full(22, 0.02), FEMALE).ex, 50.0)


def test_zero_rates_at_ages_8_and_9_lose_nobody():
    mx = siler()
    mx[8:10] = 0.0
    table = life_table(mx, FEMALE)
    assert_identities(table)
    assert table.lx[8] == table.lx[10] == table.Lx[9]


@pytest.mark.parametrize("ax_rule", [UN, MIDPOINT])
def test_very_high_abridged_rates_leave_survivors(ax_rule):
    mx = abridge(life_table(siler(), MALE), 90).mx
    mx[-3:] = 0.60, 0.71, 0.83
    table = abridged_table(mx, MALE, ax_rule)
    assert_identities(table)
    assert table.lx[-1] > 0


def test_the_un_rule_comes_nearer_the_complete_table_than_the_midpoint_rule():
    exact = abridge(life_table(siler(), FEMALE), 100)
    un, midpoint = (abridged_table(exact.mx, FEMALE, rule).lx[18] for rule in (UN, MIDPOINT))
    assert abs(un - exact.lx[18]) < abs(midpoint - exact.lx[18]) / 3


def test_abridged_survival_ratios_look_forward():
    table = life_table(siler(), FEMALE)
    ratios, years = abridge(table, 100).Sx, table.Lx
    assert ratios[0] == pytest.approx(years[:5].sum() / (5 * RADIX))
    assert ratios[2] == pytest.approx(years[10:15].sum() / years[5:10].sum())
    assert ratios[-2:] == pytest.approx([years[100:].sum() / years[95:].sum(), 0.0])


def test_rates_from_probabilities_give_those_probabilities_back():
    ages = [0, 1, *range(5, 101, 5)]
    mx = extend_to_130(abridge(life_table(siler(), MALE), 100).mx, ages).mx
    qx = abridged_table(mx, MALE).qx[:22]
    recovered = rates_from_probabilities(qx, MALE).mx
    np.testing.assert_allclose(abridged_table(recovered, MALE).qx[:21], qx[:21], rtol=1e-8)
    # From 80, where the UN rule is about to switch formulas, two schedules can share probabilities.
    np.testing.assert_allclose(recovered[:17], mx[:17], rtol=1e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: abridged_table([0.1, 0.1, 0.1, -1.0, 0.5], MALE), "age 10 is -1"),
        (lambda: abridged_table([0.1, 0.5], MALE), "not 2 groups"),
        (lambda: abridged_table([0.1] * 5, MALE, "mean"), "unknown rule for ax 'mean'"),
        (lambda: rates_from_probabilities([0.1, 0.1, 1.2, 1.0], MALE), "age 5 is 1.2"),
        (lambda: abridge(life_table(siler(), MALE), 87), "open age of 87"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
