import duckdb
import numpy as np
import pytest

from prospects.tables import tfr_past
from prospects.tfr import bias, past, prediction
from prospects.tfr.correlation import Correlation
from prospects.tfr.decline import distortion_sd, expected_decline
from prospects.tfr.history import History
from prospects.tfr.reference import SMOOTH, UNBIASED, Reference

YEARS = np.arange(1950, 2022)
WORLD = {"m": -0.05, "s": 0.06, "sigma0": 0.08, "a": 0.01, "b": 0.01, "S": 5, "kappa": 1.3}
WORLD |= {"phi": 0.6, "mu_bar": 1.8, "rho_bar": 0.9, "sigma_eps": 0.05}
COUNTRY = {"d": 0.12, "Delta4": 1.8, "share1": 0.3, "share2": 0.3, "share3": 0.4, "U": 6.5}
SECOND, THIRD = 1958, 2010


def parameters(n_draws):
    named = {(name, None): value for name, value in WORLD.items()}
    named |= {(name, 1): value for name, value in COUNTRY.items()}
    return {name: np.full(n_draws, float(value)) for name, value in named.items()}


def simulate_truth(rng):
    tfr, distortion, widths = [rng.normal(6.5, 0.3)], 0.0, np.array([1.41, 1.41, 1.88, 1.8])
    for year in YEARS[:-1]:
        level = tfr[-1]
        if year < SECOND:
            tfr.append(rng.normal(level, 0.06))
        elif year < THIRD:
            sd = distortion_sd(level, 0.08, 0.01, 0.01, 5) * (1.3 if year < 1975 else 1)
            distortion = rng.normal(*((-0.05, 0.06) if year == SECOND else (0.6 * distortion, sd)))
            tfr.append(level - expected_decline(level, widths, 0.12) + distortion)
        else:
            tfr.append(rng.normal(1.8 + 0.9 * (level - 1.8), 0.05))
    return np.array(tfr)


def observe(years, tfr, is_unbiased=False):
    n, labels = len(years), np.full((1, len(years)), "survey")
    unbiased = np.broadcast_to(is_unbiased, n)
    return bias.Observations(
        np.array(years), np.array(tfr), labels[0], labels, np.empty((0, n)), unbiased
    )


def estimate(reference, observed, offset, sd, n_draws=400):
    n = len(observed.years)
    history = History(1, YEARS, reference, np.ones_like(YEARS), SECOND, THIRD)
    errors = bias.Errors(np.full(n, offset), np.full(n, sd), observed.series)
    return past.estimate(history, observed, errors, parameters(n_draws), 1)


def test_simulated_truths_are_recovered_and_covered():
    rng, errors, covered = np.random.default_rng(1), [], []
    for _ in range(80):
        truth = simulate_truth(rng)
        observed = observe(YEARS[::3], rng.normal(truth[::3] + 0.4, 0.25))
        draws = estimate(np.linspace(7, 2, len(YEARS)), observed, 0.4, 0.25).draws
        lower, median, upper = np.quantile(draws, [0.1, 0.5, 0.9], axis=0)
        errors.append(median - truth)
        covered.append((lower < truth) & (truth < upper))
    # About a thousand independent values, so these are three standard errors.
    assert np.mean(covered) == pytest.approx(0.8, abs=0.04)
    assert np.mean(errors) == pytest.approx(0, abs=0.02)
    assert np.std(errors) < 0.75 * 0.25


def test_one_survey_moves_its_years_and_leaves_the_rest_with_the_reference():
    reference = simulate_truth(np.random.default_rng(2))
    result = estimate(reference, observe([1990], [reference[40] + 0.5]), 0.0, 0.1)
    moved = np.median(result.draws, axis=0) - reference
    assert 0.35 < moved[40] < 0.55
    assert moved[np.abs(YEARS - 1990) >= 10] == pytest.approx(0, abs=1e-9)
    assert (result.reference_weight[35:46] == 0).all()


def test_a_registered_shock_is_not_smoothed():
    registered = simulate_truth(np.random.default_rng(3))
    registered[30:] += 1.5
    result = estimate(registered, observe(YEARS, registered, True), 0.0, 0.016)
    assert np.median(result.draws, axis=0) == pytest.approx(registered, abs=0.04)


def test_a_country_without_a_reference_uses_its_unbiased_source_else_a_smooth():
    years, tfr = [2000, 2000, 2002], [2.0, 3.0, 2.2]
    own = Reference.from_observations(observe(years, tfr, np.array([True, False, True])))
    assert (own.kind, own.at(np.array([2001]))[0]) == (UNBIASED, pytest.approx(2.1))
    assert Reference.from_observations(observe(years, tfr)).kind == SMOOTH


def test_trajectories_start_from_their_own_draws():
    last = np.repeat([3.0, 5.0], 5)
    history = History(
        1, YEARS, np.full(72, 4.0), np.ones(72, int), last_draws=np.array([last, last])
    )
    alone = Correlation.from_predictors(np.zeros((3, 1, 1)))
    first = prediction.simulate([history], parameters(10), alone, 1, 100, 1)[0, 0]
    assert (np.abs(first - 3) < 0.4).sum() == (np.abs(first - 5) < 0.4).sum() == 50


def test_tables_are_empty_without_observations():
    nothing = duckdb.connect().sql(
        "select 1 as observation_id, 1 as location_id, 0.0 as time_mid, 'a reason' as exclusion"
    )
    inputs = tfr_past.Inputs(nothing, nothing, nothing)
    assert len(tfr_past.biases_table(nothing, nothing)) == 0
    assert len(tfr_past.hierarchy_table(inputs, YEARS, 1)) == 0
    table = tfr_past.sampled_table(tfr_past.estimates(inputs, nothing, nothing, YEARS, 1), YEARS)
    assert (len(table), str(table.schema.field("draws").type.value_type)) == (0, "float")
