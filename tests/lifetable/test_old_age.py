import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from prospects.errors import InputError
from prospects.lifetable.old_age import LAWS, extend_coherently, extend_separately, extend_to_130
from shared_files import needs_shared, reference

AGES = np.arange(131)


def kannisto(level=-10.0, slope=0.1):
    return 1 / (1 + np.exp(-level - slope * AGES))


@needs_shared
@pytest.mark.parametrize(
    "case", ["coherent_80_99", "coherent_80_95", "separate_80_99", "coherent_abridged"]
)
def test_regression_agrees_with_mortcast(case):
    settings, observed, expected = (
        reference(f"deterministic/kannisto/{name}.csv").set_index("case").loc[[case]]
        for name in ("cases", "input", "expected")
    )
    settings = settings.iloc[0]
    observed, expected = (
        rows.pivot(index="sex", columns="age", values="mx") for rows in (observed, expected)
    )
    observed[100] = np.nan
    extend = extend_coherently if settings.coherent else extend_separately
    extension = extend(observed, observed.columns, settings.fit_from, settings.fit_to)
    np.testing.assert_allclose(extension.mx[:, extension.age_start >= 100], expected, rtol=1e-10)


@pytest.mark.parametrize(
    ("mx", "open_age", "law", "method"),
    [
        (kannisto(), 100, None, "Kannisto"),
        (kannisto(), 80, "Kannisto", "Kannisto"),
        (2e-5 * np.exp(0.1 * AGES) + 0.004, 85, None, "Makeham"),
        (2e-5 * np.exp(0.1 * AGES), 100, "Gompertz", "Gompertz"),
    ],
)
def test_a_law_is_recovered_from_its_own_rates(mx, open_age, law, method):
    extension = extend_to_130(np.append(mx[:open_age], 9.0), law=law)
    np.testing.assert_allclose(extension.mx, mx, rtol=1e-6)
    assert extension.method == method


def test_makeham_gives_way_to_gompertz_where_its_constant_would_be_negative():
    assert extend_to_130(kannisto()[:86]).method == "Gompertz"


def test_the_coherent_fit_keeps_the_sexes_from_crossing():
    mx = np.array([kannisto(-12.0, 0.115), kannisto(-9.5, 0.092)])[:, :101]
    separate, coherent = extend_separately(mx).mx, extend_coherently(mx).mx
    assert separate[0, 130] > separate[1, 130]
    gap = np.diff(np.log(coherent / (1 - coherent)), axis=0)[0, 100:]
    np.testing.assert_allclose(gap, 2.5 - 0.023 * 89.5)


def test_unusable_rates_are_left_out_and_reported():
    mx = np.array([kannisto(), kannisto(-9.5)])
    observed = mx[:, :101].copy()
    observed[0, [93, 99]] = 0.0, 1.5
    extension = extend_coherently(observed)
    np.testing.assert_allclose(extension.mx[:, 100:], mx[:, 100:])
    assert ["left out" in method for method in extension.method] == [True, False]
    observed[0, 99] = 0.0
    extension = extend_to_130(observed[0])
    np.testing.assert_allclose(extension.mx[100:], mx[0, 100:], rtol=1e-6)
    assert extension.method == "Kannisto, zero rates left out"


@pytest.mark.parametrize("extend", [extend_coherently, extend_separately, extend_to_130])
def test_falling_rates_are_continued_at_the_standard_slope(extend):
    extension = extend(np.tile(np.linspace(0.4, 0.2, 101), (2, 1)))
    assert set(extension.method) == {"Kannisto at the standard slope"}
    assert np.all(np.diff(extension.mx[:, 100:]) > 0)


@given(arrays(float, (2, 101), elements=st.just(0.0) | st.floats(1e-5, 4)), st.sampled_from(LAWS))
def test_any_rates_get_a_finite_tail_that_never_falls(mx, law):
    mx[:, 85] = 0.2
    for extension in (extend_coherently(mx), extend_to_130(mx, law=law)):
        np.testing.assert_array_equal(extension.mx[:, :100], mx[:, :100])
        tail = extension.mx[:, 100:]
        assert np.all(np.isfinite(tail) & (tail > 0)) and np.all(np.diff(tail) >= 0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: extend_to_130(np.zeros((3, 101))), r"ages 60 to 99 of table \(0,\) is zero"),
        (lambda: extend_to_130(kannisto()[:90], law="Weibull"), "unknown law"),
        (lambda: extend_coherently(kannisto()), r"shape \(..., 2, n\)"),
        (lambda: extend_separately(kannisto()[:70]), "the open age is 69"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
