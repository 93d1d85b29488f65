import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mortality.schedules import both_sexes
from prospects.errors import InputError
from prospects.lifetable.complete import life_table
from prospects.mortality.crises import crisis_tables
from prospects.mortality.interpolation import annual_death_rates

YEARS = np.arange(1950, 2101)
DATES = np.arange(1970.5, 2011, 10)
TABLES = both_sexes(4.0, 3.0, 2.0, 1.4, 1.0)


def e0(mx):
    return life_table(mx, [0, 1]).ex[..., 0]


def row(year):
    return year - YEARS[0]


def test_observed_years_are_reproduced_exactly_with_their_zeros():
    tables = TABLES.copy()
    tables[[1, 4], :, 8:10] = 0.0
    result = annual_death_rates(DATES, tables, YEARS)
    observed = result.method == "observed"
    np.testing.assert_array_equal(YEARS[observed] + 0.5, DATES)
    np.testing.assert_array_equal(result.mx[observed], tables)
    assert result.mx[row(1975), 0, 8] == pytest.approx(tables[0, 0, 8] / 2)
    assert np.all(result.mx[~observed] > 0)


def test_log_rates_are_linear_between_tables():
    result = annual_death_rates(DATES, TABLES, [1972])
    np.testing.assert_allclose(result.mx[0], TABLES[0] ** 0.8 * TABLES[1] ** 0.2)
    assert result.method.tolist() == ["interpolated"]


def test_a_five_year_table_is_not_called_an_observed_year():
    assert annual_death_rates(DATES, TABLES, [1980], spans=5.0).method == "interpolated"


def test_the_drift_continues_a_steady_decline_in_both_directions():
    pace = np.linspace(0.03, 0.001, 131)
    surface = TABLES[2] * np.exp(-pace * (YEARS - 1990)[:, None, None])
    result = annual_death_rates(DATES, surface[np.isin(YEARS + 0.5, DATES)], YEARS)
    np.testing.assert_allclose(result.mx, surface)
    assert result.method[0] == result.method[-1] == "extrapolated"


def test_the_drift_raises_no_rate_and_keeps_the_sex_ratio():
    tables = TABLES.copy()
    tables[:, 1, 20:30] *= np.array([1, 2, 6, 15, 40])[:, None]
    future = annual_death_rates(DATES, tables, YEARS).mx[row(2010) :]
    assert np.all(np.diff(future, axis=0) <= 0) and np.all(future[-1, :, 0] < future[0, :, 0])
    np.testing.assert_allclose(future[-1, 1] / future[-1, 0], tables[-1, 1] / tables[-1, 0])


@pytest.mark.parametrize("tables", [TABLES[:1], TABLES[:2], TABLES[::-1], TABLES[[0, 0, 0]]])
def test_too_few_tables_and_no_decline_hold_the_schedule(tables):
    result = annual_death_rates(DATES[: len(tables)], tables, [1950, 2100])
    np.testing.assert_allclose(result.mx, tables[[0, -1]])
    assert set(result.method) == {"held"}


def test_a_drift_from_three_volatile_years_is_bounded():
    result = annual_death_rates([2018.5, 2019.5, 2020.5], TABLES[:3], YEARS)
    assert e0(result.mx).min() == pytest.approx(20) and e0(result.mx).max() == pytest.approx(100)
    assert result.method[0] == result.method[-1] == "extrapolated+e0 bounded"


@given(st.floats(15, 105), st.integers(1950, 2100), st.sampled_from([0, 1]))
def test_a_target_moves_only_its_own_year_and_sex(level, year, sex):
    target = np.full((YEARS.size, 2), np.nan)
    target[row(year), sex] = level
    result = annual_death_rates(DATES, TABLES, YEARS, target)
    assert e0(result.mx)[row(year), sex] == pytest.approx(level, abs=1e-6)
    free = np.isnan(target)
    np.testing.assert_array_equal(
        result.mx[free], annual_death_rates(DATES, TABLES, YEARS).mx[free]
    )
    assert YEARS[np.strings.endswith(result.method, "+matched to e0")].tolist() == [year]


def test_a_shift_is_uniform_at_a_table_and_falls_on_the_young_far_from_one():
    result = annual_death_rates(DATES[:1], TABLES[:1], [1970, 2010], np.full((2, 2), 75.0))
    near, far = np.log(result.mx / TABLES[0])[:, 0]
    np.testing.assert_allclose(near, near[0])
    assert far[10] < near[10] < far[90] < 0


def test_a_crisis_counts_in_its_own_year_and_nowhere_else():
    tables = TABLES.copy()
    tables[1] *= 3
    is_crisis = crisis_tables(DATES, np.ones(5), e0(tables))
    assert is_crisis.tolist() == [False, True, False, False, False]
    result = annual_death_rates(DATES, tables, YEARS, is_crisis=is_crisis)
    expected = annual_death_rates(DATES[~is_crisis], tables[~is_crisis], YEARS).mx
    expected[row(1980)] = tables[1]
    np.testing.assert_array_equal(result.mx, expected)


def test_a_last_crisis_passes_on_its_gains_but_not_its_losses():
    tables = TABLES.copy()
    tables[-1, :, 50:] *= 4
    is_crisis = crisis_tables(DATES, np.ones(5), e0(tables))
    assert is_crisis.tolist() == [False, False, False, False, True]
    mx = annual_death_rates(DATES, tables, YEARS, is_crisis=is_crisis).mx
    np.testing.assert_array_equal(mx[row(2010)], tables[-1])
    np.testing.assert_allclose(mx[row(2005), :, :50], np.sqrt(tables[-2] * tables[-1])[:, :50])
    np.testing.assert_allclose(mx[row(2009), :, 50:], tables[-2, :, 50:])
    assert np.all(mx[row(2011)] <= mx[row(2009)])


def test_a_first_crisis_leaves_the_next_years_on_the_trend():
    tables = TABLES.copy()
    tables[0] *= 4
    is_crisis = crisis_tables(DATES, np.ones(5), e0(tables))
    assert is_crisis.tolist() == [True, False, False, False, False]
    result = annual_death_rates(DATES, tables, [1971], is_crisis=is_crisis)
    np.testing.assert_allclose(result.mx, annual_death_rates(DATES[1:], tables[1:], [1971]).mx)


def test_a_crisis_of_several_years_holds_for_all_of_them():
    result = annual_death_rates(DATES, TABLES, YEARS, spans=3.0, is_crisis=DATES == 1990.5)
    assert YEARS[result.method == "crisis period"].tolist() == [1989, 1990, 1991]


@pytest.mark.parametrize(
    ("dates", "span", "levels", "flagged"),
    [
        ([1950, 1960, 1970], 1, [44, 33, 56], [1960]),
        ([1950, 1960, 1970], 5, [44, 33, 56], []),
        ([1959, 1960, 1961], 1, [44, 33, 56], []),
        ([1970, 1980, 1990, 2000], 1, [44, 45, 60, 64], []),
        ([2010, 2020, 2030], 1, [75, 75, 79], [2020]),
        ([2000, 2010, 2020], 1, [73, 75, 75], [2020]),
        ([1990, 2000, 2010], 1, [75, 75, 79], []),
        ([1950, 1960], 1, [60, 30], []),
    ],
)
def test_which_tables_are_crises(dates, span, levels, flagged):
    dates = np.array(dates)
    is_crisis = crisis_tables(dates + 0.5, np.full(dates.size, span), np.c_[levels, levels])
    assert dates[is_crisis].tolist() == flagged


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((DATES[::-1], TABLES, YEARS), "must increase"),
        ((DATES[:2], TABLES, YEARS), "must have shapes"),
        ((DATES, -TABLES, YEARS), "not negative"),
        ((DATES, TABLES, [1985], [[70.0, 0.0]]), "the male death rates of 1985 .* of 0"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        annual_death_rates(*arguments)
