from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from prospects.tfr.correlation import Correlation
from prospects.tfr.decline import expected_decline
from prospects.tfr.history import History
from prospects.tfr.prediction import simulate

WORLD = {"sigma0": 0.05, "a": 0, "b": 0, "S": 5, "phi": 0.5, "m": -0.3, "s": 0.2}
WORLD |= {"mu_bar": 1.8, "rho_bar": 0.9, "sigma_eps": 0.02}
COUNTRY = {"d": 0.1, "Delta4": 1.5, "share1": 0.2, "share2": 0.4, "share3": 0.4, "U": 6.5}
WIDTHS = np.array([1.0, 2.0, 2.0, 1.5])


def history(*tfr, **phases):
    years = np.arange(2022 - len(tfr), 2022)
    return History(1, years, np.array(tfr), np.ones(len(tfr), dtype=np.int64), **phases)


def paths(past, n_years=1, n_paths=4000, world=None, **own):
    draws = {(name, None): value for name, value in (WORLD | (world or {})).items()}
    draws |= {(name, 1): value for name, value in (COUNTRY | own).items()}
    draws = {key: np.full(10, value, dtype=float) for key, value in draws.items()}
    return simulate(
        [past], draws, Correlation.from_predictors(np.zeros((3, 1, 1))), n_years, n_paths, 1
    )[0]


def decline(tfr):
    return expected_decline(np.array(tfr), WIDTHS, 0.1)


def test_phase2_carries_the_last_distortion():
    [first] = paths(history(4.3, 4.0))
    assert first.mean() == pytest.approx(4 - decline(4) + 0.5 * (decline(4.3) - 0.3), abs=0.003)
    assert first.std() == pytest.approx(0.05, rel=0.05)


def test_a_decline_that_is_just_starting_takes_the_first_distortion():
    [first] = paths(history(6.4, 6.5, phase2_start=2021), world={"m": -1})
    assert first.mean() == pytest.approx(6.5 - decline(6.5) - 1, abs=0.01)
    assert first.std() == pytest.approx(0.2, rel=0.05)


def test_bounds_truncate_rather_than_clip():
    low = paths(history(0.52, 0.52), world={"phi": 0})[0]
    assert stats.kstest(low, stats.truncnorm(-0.4, np.inf, 0.52, 0.05).cdf).pvalue > 0.001
    high = paths(history(6.3, 6.49), n_years=5)
    assert 6.49 < high.max() <= 6.5
    assert (high == 6.5).mean() < 0.001


def test_phase3_reverts_to_the_countrys_level_or_else_the_worlds():
    recovering = history(1.3, 1.2, phase3_start=2000)
    assert paths(recovering, 10)[-1].mean() == pytest.approx(1.8 - 0.6 * 0.9**10, abs=0.003)
    assert paths(recovering, 30, mu=1.4, rho=0.5)[-1].mean() == pytest.approx(1.4, abs=0.003)


def test_a_rise_after_the_end_level_starts_phase3():
    assert paths(history(1.4, 1.45))[0].std() == pytest.approx(0.02, rel=0.05)
    assert paths(history(1.45, 1.4))[0].std() == pytest.approx(0.05, rel=0.05)
    assert paths(history(1.6, 1.65))[0].std() == pytest.approx(0.05, rel=0.05)
    assert np.median(paths(history(2.1, 2.0), 150, 200)[-1]) == pytest.approx(1.8, abs=0.03)


def test_held_years_widen_the_start_without_moving_it():
    observed = history(*[4.0] * 11)
    [first] = paths(replace(observed, spans=np.array([1] + [0] * 10)))
    assert first.std() > 5 * paths(observed)[0].std()
    assert np.median(first) == pytest.approx(4 - decline(4), abs=0.025)


def test_a_path_depends_on_neither_the_number_of_paths_nor_of_years():
    past = history(3.1, 3.0)
    np.testing.assert_array_equal(paths(past, 5, 7), paths(past, 9, 250)[:5, :7])


def test_errors_have_the_published_correlations():
    predictors = np.zeros((3, 4, 4))
    predictors[:, 0, 1] = predictors[0, 0, 2] = predictors[2, 2, 3] = 1
    correlation = Correlation.from_predictors(predictors + predictors.swapaxes(1, 2))
    errors = correlation.errors(np.tile([2.0, 3, 6, 4], (200_000, 1)), np.random.default_rng(1))
    expected = [
        [1, 0.51, 0.11, 0.11],
        [0.51, 1, 0.05, 0.11],
        [0.11, 0.05, 1, 0.07],
        [0.11, 0.11, 0.07, 1],
    ]
    np.testing.assert_allclose(np.cov(errors.T), expected, atol=0.01)
    assert correlation.largest_repair < 1e-5


def test_an_impossible_correlation_is_repaired_and_says_so():
    # No country can be that close to 59 others that are hardly related.
    predictors = np.zeros((3, 60, 60))
    predictors[0, 0, 1:] = predictors[0, 1:, 0] = 1
    correlation = Correlation.from_predictors(predictors)
    errors = correlation.errors(np.full((50_000, 60), 2.0), np.random.default_rng(1))
    np.testing.assert_allclose(errors.std(axis=0), 1, atol=0.015)
    assert correlation.largest_repair > 0.02
