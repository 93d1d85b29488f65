import numpy as np
import pytest

from prospects.tfr import phase2_likelihood as likelihood
from prospects.tfr.decline import distortion_sd, expected_decline
from prospects.tfr.history import History, Transition
from prospects.tfr.phases import phase2_start, phase3_start
from shared_files import needs_shared, reference

YEARS = np.arange(1950, 2022)


@needs_shared
def test_decline_matches_the_reference():
    cases = reference("bayesian/tfr_decline.csv")
    widths = cases[["delta1", "delta2", "delta3", "delta4"]].to_numpy().T
    actual = expected_decline(cases.tfr.to_numpy(), widths, (cases.d * cases.step_years).to_numpy())
    np.testing.assert_allclose(actual, cases.expected_decline, rtol=0, atol=1e-10)


@needs_shared
def test_phases_match_the_reference():
    series = reference("bayesian/tfr_phases_input.csv").groupby("location_id")
    expected = reference("bayesian/tfr_phases_expected.csv").fillna(0)
    assert len(expected) == 236
    for row in expected.itertuples():
        own = series.get_group(row.location_id)
        years, tfr = own.year.to_numpy(), own.tfr.to_numpy()
        assert (phase2_start(years, tfr) or 0) == row.phase2_start_year, row.name
        assert (phase3_start(years, tfr) or 0) == row.phase3_start_year, row.name


def test_decline_is_a_tenth_of_its_pace_at_both_ends_and_stops_at_one():
    widths = np.array([0.5, 4.0, 0.5, 1.5])
    shares = expected_decline(np.array([6.5, 6.0, 4.0, 2.0, 1.5]), widths, 0.2) / 0.2
    np.testing.assert_allclose(shares, [0.1, 0.9, 1.0, 0.9, 0.1], atol=1e-6)
    assert expected_decline(np.array(1.0), np.array([1.0, 1.0, 4.0, 1.1]), 0.2) == 0


def test_phase2_starts_at_the_last_high_peak_or_before_the_series():
    twin_peaks = np.interp(YEARS, [1950, 1960, 1970, 1980, 2021], [6, 7, 6, 6.6, 2])
    assert phase2_start(YEARS, twin_peaks) == 1980
    assert phase2_start(YEARS, np.interp(YEARS, [1950, 1975, 2021], [6, 6, 2])) == 1975
    assert phase2_start(YEARS, np.linspace(4.9, 2, 72)) is None
    assert phase2_start(YEARS - 100, np.linspace(4.9, 2, 72)) == 1850


def test_phase3_needs_two_rises_below_two_and_five_years_after():
    recovery = np.interp(YEARS, [1950, 1980, 1993, 2021], [3, 1.6, 1.3, 1.9])
    assert phase3_start(YEARS, recovery) == 1998
    assert phase3_start(YEARS, recovery + 0.6) is None
    assert phase3_start(YEARS[:53], recovery[:53]) is None


def test_means_of_five_years_weigh_the_annual_changes_as_a_triangle():
    weights = Transition(1952, 5, 6, 5, (5, 5)).step_weights()
    np.testing.assert_allclose(5 * weights, [1, 2, 3, 4, 5, 4, 3, 2, 1])
    np.testing.assert_allclose(Transition(1950, 10, 6, 5, (1, 1)).step_weights(), np.ones(10))


def test_the_compiled_likelihood_is_that_of_the_model():
    rng = np.random.default_rng(0)
    tfr = np.linspace(6.5, 0.8, 72) + rng.normal(0, 0.05, 72)
    spans = np.where((YEARS > 2011) & (YEARS < 2021), 0, 1)
    series = likelihood.arrange([History(1, YEARS, tfr, spans, phase2_start=1950)])
    residuals = likelihood.Residuals(*np.ones((3, len(series.level)), dtype=np.float32))
    noise, fits = np.array([0.1, 0.05, 0.02, 4.0, 1.5, 0.4]), np.zeros(1)
    positions = np.array([[0, 0, *np.log([0.2, 0.3, 0.5]), 0]])
    for _ in range(2):
        noise_fit = likelihood.noise_fit(series, residuals, noise, 0.2, 1)
        likelihood.country_fits(series, residuals, positions, 0.4, -0.1, np.arange(1), fits)

    widths = np.append((tfr[0] - 1.75) * np.array([0.2, 0.3, 0.5]), 1.75)
    distortions = np.diff(tfr[:62]) + expected_decline(tfr[:61], widths, 0.275)
    middle = tfr[61] + 0.45 * (tfr[71] - tfr[61])
    last = tfr[71] - tfr[61] + 10 * expected_decline(middle, widths, 0.275)
    errors = np.append(distortions[1:] - 0.4 * distortions[:-1], last)
    sds = distortion_sd(np.append(tfr[1:61], middle), *noise[:4])
    sds *= np.where(YEARS[1:62] < 1975, 1.5, 1)
    sds[-1] *= np.sqrt((0.4 ** np.abs(np.subtract.outer(range(10), range(10)))).sum() / 0.84)
    squares = ((errors / sds) ** 2).sum()
    assert fits[0] == pytest.approx(-(squares + ((distortions[0] + 0.1) / 0.2) ** 2) / 2, rel=1e-4)
    assert noise_fit == pytest.approx(-squares / 2 - np.log(sds).sum(), abs=0.02)
