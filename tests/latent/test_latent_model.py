"""The eliminations, gradients and processes, against dense algebra."""

from dataclasses import fields, replace

import numpy as np
import pytest
from scipy.linalg import block_diag
from scipy.stats import multivariate_normal

from prospects.errors import InputError
from prospects.latent import fitting
from prospects.latent.ascent import Point, maximise
from prospects.latent.model import Hyperparameters, Model, Observations, Panel, posterior
from prospects.latent.priors import GammaPrecision, Penalised
from prospects.latent.processes import Autoregression, RandomWalk

C, T, K, N = 5, 9, 6, 40
PROCESSES = [RandomWalk(), Autoregression(1, 0.8), Autoregression(3)]


def problem(process):
    random = np.random.default_rng(1)
    priors = (GammaPrecision(1, 0.01), Penalised(1))
    model = Model(2, K, 2, process, Penalised(0.5), Penalised(1), Penalised(2), priors)
    panel = Panel(np.arange(C) % 2, random.integers(K, size=(C, T)), random.normal(size=(C, T, 2)))
    # The last country has no observation.
    places = (random.integers(size, size=N) for size in (C - 1, T, 2))
    return model, panel, Observations(*places, random.normal(size=N), random.uniform(0, 0.3, N))


def hyperparameters(process, seed):
    random = np.random.default_rng(seed)
    sds = (random.uniform(0.1, 0.6, size) for size in (C, 2, 2, 2))
    return Hyperparameters(*sds, random.normal(size=process.n_correlations))


def dense(band):
    upper = sum(np.diag(band[: len(band) - k, k], k) for k in range(min(band.shape)))
    return upper + np.triu(upper, 1).T


def kriging(model, panel, data, at):
    """Mean, variance and likelihood from the joint covariance of all country-years."""
    bends = np.diff(np.eye(K), n=2, axis=0)
    bent = np.linalg.pinv(bends) @ np.linalg.pinv(bends).T
    place = np.linspace(-0.5, 0.5, K)
    line = model.level_sd**2 + model.rise_sd**2 * np.outer(place, place)
    curves = block_diag(*(sd**2 * bent + line for sd in at.curve_sd))
    nodes = (panel.region[:, None] * K + panel.node).ravel()
    process = np.linalg.inv(dense(model.process.precision(T, at.shape)[0]))
    prior = curves[np.ix_(nodes, nodes)] + block_diag(
        *(
            sd**2 * process + (x * at.coefficient_sd**2) @ x.T
            for sd, x in zip(at.country_sd, panel.covariates, strict=True)
        )
    )
    cells = data.country * T + data.year
    noise = np.diag(data.standard_error**2 + at.source_sd[data.source] ** 2)
    observed = prior[np.ix_(cells, cells)] + noise
    gain = np.linalg.solve(observed, prior[cells]).T
    likelihood = multivariate_normal(cov=observed).logpdf(data.value)
    return gain @ data.value, np.diag(prior - gain @ prior[cells]), likelihood


@pytest.mark.parametrize("process", PROCESSES)
def test_the_posterior_is_that_of_a_dense_solve(process):
    constants = []
    for seed in (2, 3):
        arguments = *problem(process), hyperparameters(process, seed)
        found, (mean, variance, likelihood) = posterior(*arguments), kriging(*arguments)
        np.testing.assert_allclose(found.mean.ravel(), mean, atol=1e-8)
        np.testing.assert_allclose(found.variance.ravel(), variance, rtol=1e-7)
        constants.append(found.log_likelihood - likelihood)
    assert constants[0] == pytest.approx(constants[1], abs=1e-7)


@pytest.mark.parametrize("process", PROCESSES)
def test_the_gradient_is_the_slope_of_the_density(process):
    given, at = problem(process), hyperparameters(process, 2)
    slopes = []
    for field in fields(at):
        values = getattr(at, field.name)
        for step in 1e-5 * np.eye(len(values)):
            moved = [
                values + s if field.name == "shape" else values * np.exp(s) for s in (step, -step)
            ]
            up, down = (fitting.log_density(*given, replace(at, **{field.name: m})) for m in moved)
            slopes.append((up.value - down.value) / 2e-5)
    np.testing.assert_allclose(fitting.log_density(*given, at).gradient, slopes, atol=1e-4)


@pytest.mark.parametrize("n_years", [2, 4, 9])
def test_an_autoregression_is_stationary_with_its_partial_correlations(n_years):
    partial = np.array([0.8, -0.3, 0.4])
    band, determinant = Autoregression(3).precision(n_years, np.arctanh(partial))
    covariance = np.linalg.inv(dense(band))
    assert determinant == pytest.approx(np.linalg.slogdet(dense(band))[1])
    np.testing.assert_allclose(np.diag(covariance), 1 / np.prod(1 - partial**2))
    for lag in range(1, min(4, n_years)):
        regression = np.linalg.solve(covariance[:lag, :lag], covariance[1 : lag + 1, 0])
        assert regression[-1] == pytest.approx(partial[lag - 1])


def test_the_penalised_prior_has_its_tail():
    sd = np.exp(np.linspace(-15, 3, 20_000))
    density = np.exp(Penalised(0.5).terms(sd)[0])
    assert density[sd > 0.5].sum() / density.sum() == pytest.approx(0.01, rel=0.01)


def test_a_search_that_finds_no_maximum_says_so():
    _, is_converged = maximise(lambda x: Point(x[0], np.ones(1), np.ones(1)), np.zeros(1))
    assert not is_converged


def test_observations_out_of_range_or_missing_are_refused():
    model, panel, data = problem(RandomWalk())
    with pytest.raises(InputError, match="year lies outside"):
        fitting.fit(model, panel, replace(data, year=data.year - 1))
    with pytest.raises(InputError, match="finite"):
        fitting.fit(model, panel, replace(data, value=data.value * np.nan))
