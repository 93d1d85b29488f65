from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.special import expit, softmax

from prospects.tfr import phase2, phase3
from prospects.tfr.decline import distortion_sd, expected_decline
from prospects.tfr.history import History

YEARS = np.arange(1960, 2010)
ANNUAL = np.ones(len(YEARS), dtype=np.int64)
DECLINE = {
    **{"chi": -1.3, "psi": 0.6, "alpha4": 0.3, "delta4": 0.8, "m": -0.1, "s": 0.15},
    **{"alpha2_minus_alpha1": 1.5, "alpha3_minus_alpha1": 2.5},
    **{"delta1": 1.0, "delta2": 1.0, "delta3": 1.0},
    **{"sigma0": 0.14, "a": 0.03, "b": 0.02, "S": 4.5, "kappa": 1.4, "phi": 0.4},
}
RECOVERY = {"mu_bar": 1.7, "sigma_mu": 0.2, "rho_bar": 0.85, "sigma_rho": 0.1, "sigma_eps": 0.05}


def declining_world(n):
    rng, world = np.random.default_rng(1), DECLINE
    pace = 0.05 + 0.45 * expit(rng.normal(world["chi"], world["psi"], n))
    end = 1 + 1.5 * expit(rng.normal(world["alpha4"], world["delta4"], n))
    shares = softmax(rng.normal([-1, 0.5, 1.5], 1, (n, 3)), axis=1).T
    tfr = [rng.uniform(5.5, 8, n)]
    widths = np.vstack([(tfr[0] - end) * shares, end])
    distortion = rng.normal(world["m"], world["s"], n)
    for year in YEARS[1:]:
        tfr.append(tfr[-1] - expected_decline(tfr[-1], widths, pace) + distortion)
        sd = distortion_sd(tfr[-1], world["sigma0"], world["a"], world["b"], world["S"])
        sd *= world["kappa"] if year < 1975 else 1
        distortion = rng.normal(world["phi"] * distortion, sd)
    histories = [History(c, YEARS, own, ANNUAL, 1960) for c, own in enumerate(np.transpose(tfr))]
    return histories, {"d": pace, "Delta4": end, "share1": shares[0], "share3": shares[2]}


def recovering_world(n):
    rng = np.random.default_rng(2)
    mu = rng.normal(1.7, 0.2, n)
    rho = stats.truncnorm.rvs(-8.5, 1.5, 0.85, 0.1, n, random_state=rng)
    tfr = [rng.uniform(1.1, 1.6, n)]
    for _ in YEARS[1:]:
        tfr.append(rng.normal(mu + rho * (tfr[-1] - mu), 0.05))
    histories = [History(c, YEARS, f, ANNUAL, None, 1960) for c, f in enumerate(np.transpose(tfr))]
    return histories, {"mu": mu, "rho": rho}


def converged(model, histories, seed=1):
    names, posterior = model.fit(histories, seed)
    assert posterior.is_converged
    return dict(zip(names, posterior.draws.reshape(len(names), -1), strict=True))


def assert_recovered(draws, world, countries):
    for name, truth in world.items():
        assert abs(draws[name, None].mean() - truth) < 3.5 * draws[name, None].std(), name
    ranks = np.array(
        [(draws[name, c] < t).mean() for name, own in countries.items() for c, t in enumerate(own)]
    )
    # Three binomial standard errors for 120 intervals.
    assert np.mean(np.abs(ranks - 0.5) < 0.4) == pytest.approx(0.8, abs=0.11)
    assert np.mean(np.abs(ranks - 0.5) < 0.475) == pytest.approx(0.95, abs=0.06)


def test_phase2_recovers_its_parameters():
    histories, countries = declining_world(30)
    draws = converged(phase2, histories)
    assert_recovered(draws, DECLINE, countries)
    assert draws["phi", None].std() < 0.04
    # A country's own data must say more about its pace than the true world mean does.
    errors = [draws["d", c].mean() - truth for c, truth in enumerate(countries["d"])]
    assert np.mean(np.square(errors)) < countries["d"].var()


def test_phase3_recovers_its_parameters():
    histories, countries = recovering_world(60)
    draws = converged(phase3, histories)
    assert_recovered(draws, RECOVERY, countries)
    assert draws["mu_bar", None].std() < 0.05


def test_five_year_means_give_the_annual_noise_of_phase3():
    histories = [
        replace(h, years=YEARS[2::5], tfr=h.tfr.reshape(-1, 5).mean(1), spans=5 * ANNUAL[2::5])
        for h in recovering_world(60)[0]
    ]
    # Taking the means for single years would give a fifth less, and interpolating them a third.
    assert converged(phase3, histories)["sigma_eps", None].mean() == pytest.approx(0.05, rel=0.15)


def test_phase2_returns_its_prior_when_only_small_countries_have_data():
    small = replace(declining_world(1)[0][0], informs_world=False)
    empty = [History(c, YEARS, 3.0 * ANNUAL, 0 * ANNUAL) for c in range(1, 5)]
    draws = converged(phase2, [small, *empty])
    priors = {
        ("chi", None): stats.norm(-1.5, 0.6),
        ("alpha4", None): stats.norm(0.3, 0.8),
        ("alpha2_minus_alpha1", None): stats.norm(1.5, 2**0.5),
        ("sigma0", None): stats.uniform(0.0045, 0.5955),
        ("phi", None): stats.uniform(0, 0.9),
        ("U", 1): stats.uniform(5.5, 3.3),
    }
    for key, prior in priors.items():
        assert stats.kstest(draws[key], prior.cdf).statistic < 0.06, key
    for name, rate in {"psi": 0.36, "delta4": 0.64, "delta2": 1, "s": 0.16}.items():
        assert stats.kstest(rate / draws[name, None] ** 2, "expon").statistic < 0.06, name
    assert ("U", 0) not in draws


def test_phase3_returns_its_prior_when_only_small_countries_have_data():
    draws = converged(phase3, [replace(recovering_world(1)[0][0], informs_world=False)])
    limits = {"mu_bar": 2.1, "sigma_mu": 0.318, "rho_bar": 1, "sigma_rho": 0.289, "sigma_eps": 0.5}
    for name, limit in limits.items():
        assert stats.kstest(draws[name, None] / limit, "uniform").statistic < 0.06, name


@pytest.mark.parametrize(
    ("model", "world"), [(phase2, declining_world), (phase3, recovering_world)]
)
def test_a_tiny_world_converges_alike_on_any_number_of_workers(model, world, monkeypatch):
    histories = [replace(h, years=YEARS[:5], tfr=h.tfr[:5], spans=ANNUAL[:5]) for h in world(3)[0]]
    results = []
    for workers in ("1", "3"):
        monkeypatch.setenv("PROSPECTS_WORKERS", workers)
        results.append(list(converged(model, histories).values()))
    np.testing.assert_array_equal(*results)
