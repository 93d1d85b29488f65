from dataclasses import replace

import numpy as np
import pytest

from prospects.srb import baselines, tempering, transitions
from prospects.srb.estimation import estimate
from prospects.srb.evidence import Country

YEARS = np.arange(1950, 2101)
N_OBSERVED, N_WITH, N_WITHOUT, N_NATURAL = 70, 6, 6, 60
# Far from the priors' medians, so that only the data can lead to them.
RHO, INNOVATION_SD, CENSUS_SD, BASELINE = 0.75, 0.0025, 0.04, 1.062


def simulate(location, rng):
    """A country, its true ratios, and the start and height of its transition."""
    fluctuation = [rng.normal(0, INNOVATION_SD / np.sqrt(1 - RHO**2))]
    for _ in YEARS[1:]:
        fluctuation.append(RHO * fluctuation[-1] + rng.normal(0, INNOVATION_SD))
    start, height = rng.uniform(1980, 1998), rng.uniform(0.05, 0.12) * (location < N_WITH)
    corners = start + np.cumsum([0, *rng.uniform([8, 4, 10], [16, 12, 20])])
    truth = BASELINE * np.exp(rng.normal(0, 0.004) + np.array(fluctuation))
    truth += np.interp(YEARS + 0.5, corners, [0, height, height, 0])
    is_census = np.arange(N_OBSERVED) % 10 == 0
    log_se = np.full(N_OBSERVED, 2 / np.sqrt(rng.uniform(5e4, 1e6)))
    measured = rng.normal(np.log(truth[:N_OBSERVED]), np.hypot(log_se, CENSUS_SD * is_census))
    at_risk = location < N_WITH + N_WITHOUT
    data = YEARS[:N_OBSERVED], measured, log_se, is_census.astype(np.int64)
    return Country(location, "region", 1.05, at_risk, *data, 1970, 1985), truth, start, height


@pytest.fixture(scope="module")
def world():
    rng = np.random.default_rng(0)
    simulated = [simulate(location, rng) for location in range(N_WITH + N_WITHOUT + N_NATURAL)]
    return simulated, *estimate([country for country, *_ in simulated], YEARS, 2020, 1)


def test_finds_the_transitions_and_no_others(world):
    simulated, _, estimates = world
    assert [result.has_transition for result in estimates] == [row[3] > 0 for row in simulated]
    for (_, _, start, height), result in zip(simulated[:N_WITH], estimates, strict=False):
        found = np.median(result.transition.trapezoids, axis=0)
        assert found[transitions.START] == pytest.approx(start, abs=3)
        assert found[transitions.HEIGHT] == pytest.approx(height, abs=0.015)


def test_recovers_the_variation_and_the_baseline(world):
    _, variation, estimates = world
    assert variation.autocorrelation == pytest.approx(RHO, abs=0.08)
    assert variation.innovation_sd == pytest.approx(INNOVATION_SD, rel=0.15)
    assert variation.source_sd[:2] == pytest.approx([0, CENSUS_SD], rel=0.15)
    assert np.mean([result.baseline for result in estimates]) == pytest.approx(BASELINE, abs=0.002)


@pytest.mark.parametrize("years", [slice(N_OBSERVED), slice(N_OBSERVED, None)])
@pytest.mark.parametrize(
    ("countries", "slack"), [(slice(N_WITH), 0.1), (slice(N_WITH, None), 0.04)]
)
def test_intervals_cover_the_past_and_the_future(world, years, countries, slack):
    """Errors persist for years, so six countries give only about a hundred independent ones."""
    simulated, _, estimates = world
    truth = np.array([row[1] for row in simulated])[countries, years]
    bounds = np.stack([result.ratios for result in estimates], axis=1)[:, countries, years]
    assert np.mean((bounds[1] < truth) & (truth < bounds[3])) == pytest.approx(0.8, abs=slack)
    assert np.mean((bounds[0] < truth) & (truth < bounds[4])) == pytest.approx(0.95, abs=slack / 2)


def test_the_filter_gives_the_likelihood_of_the_full_covariance():
    rng = np.random.default_rng(1)
    years = np.array([1960, 1960, 1961, 1970, 1955, 1958, 1990])
    owner, region = np.array([0, 0, 0, 0, 1, 1, 2]), np.array([0, 0, 1])
    values, variances = rng.normal(0, 0.02, 7), rng.uniform(1e-5, 1e-4, 7)
    sources = np.array([0, 1, 2, 3, 4, 0, 0])
    parameters = np.array([0.8, 0.005, 0.007, 0, 0.01, 0.02, 0.03, 0.04])
    fluctuation = baselines.Variation(*parameters[:3], parameters[3:]).covariance(years, years)
    covariance = (
        (owner[:, None] == owner) * (fluctuation + 0.007**2)
        + (region[owner][:, None] == region[owner]) * baselines.REGION_SD**2
        + np.diag(variances + parameters[3 + sources] ** 2)
    )
    expected = -(np.linalg.slogdet(covariance)[1] + values @ np.linalg.solve(covariance, values))
    data = np.array([0, 4, 6, 7]), years, values, variances, sources
    found = baselines._log_likelihoods(parameters[None], region, 2, *data)
    assert found == pytest.approx([expected / 2])


def test_the_sampler_weighs_two_separate_modes():
    def log_likelihood(draws):
        scores = (tempering.to_unit(draws) - np.array([[[0.2]], [[0.7]]])) / 0.02
        logs = -(scores**2).sum(axis=2) / 2 - np.log(2 * np.pi * 0.02**2)
        return np.logaddexp(logs[0], logs[1] + np.log(3))

    draws, log_evidence = tempering.sample(log_likelihood, 4000, 2, np.random.default_rng(0))
    assert log_evidence == pytest.approx(np.log(4), abs=0.2)
    assert np.mean(draws[:, 0] > 0) == pytest.approx(0.75, abs=0.07)


def test_reweighting_from_the_reference_prior_keeps_a_total_of_one():
    rng = np.random.default_rng(0)
    trapezoids = rng.exponential([1, *transitions._REFERENCE_MEANS], (200_000, 5))
    coefficients = transitions._coefficients(np.array([[-1.0] * 4 + [1.0] * 5]))
    weights = transitions._weights(coefficients[0], transitions._features(trapezoids))
    assert weights.mean() == pytest.approx(1, abs=0.02)


def test_the_seed_alone_decides_the_result(world, monkeypatch):
    country = replace(world[0][0][0], expected_start=None)
    ratios = []
    for seed, workers in [(1, "1"), (1, "3"), (2, "1")]:
        monkeypatch.setenv("PROSPECTS_WORKERS", workers)
        ratios.append(estimate([country], YEARS, 2020, seed)[1][0].ratios)
    assert np.array_equal(ratios[0], ratios[1])
    assert 0 < np.abs(ratios[0][2] - ratios[2][2]).max() < 0.01


def test_a_trapezoid_has_the_likelihood_of_the_full_covariance():
    years, excess = np.array([1980, 1986, 1987, 1995, 2003]), np.array([0, 3, 5, 9, 4]) / 100
    variances = np.array([1, 2, 3, 1, 2]) * 1e-5
    covariance = baselines.Variation(0.8, 0.005, 0, np.zeros(5)).covariance(years, years)
    added = np.interp(years + 0.5, [1982, 1992, 1997, 2009], [0, 0.1, 0.1, 0])
    errors = excess - np.log1p(added / 1.05)
    expected = -errors @ np.linalg.solve(covariance + np.diag(variances), errors) / 2
    trapezoid = np.array([[1982, 0.1, 10, 5, 12]])
    found = transitions._log_likelihoods(trapezoid, years, excess, variances, 1.05, 0.8, 0.005)
    assert found == pytest.approx([expected])
