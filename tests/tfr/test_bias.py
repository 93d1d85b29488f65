import numpy as np
import pytest

from prospects.tfr import bias


def observe(tfr, sources, lag=None, is_unbiased=False):
    n, sources = len(tfr), np.asarray(sources)
    covariates = np.array([np.full(n, np.nan) if lag is None else lag, np.ones(n)])
    factors = np.array([sources, ["Direct"] * n])
    unbiased = np.broadcast_to(is_unbiased, n)
    return bias.Observations(np.arange(n), np.asarray(tfr), sources, factors, covariates, unbiased)


def test_biases_and_errors_are_recovered_by_source_and_recall_lag():
    rng, n = np.random.default_rng(1), 8000
    is_census, lag = np.arange(n) % 2 == 0, rng.uniform(0, 10, n)
    true_bias, true_sd = np.where(is_census, -0.5, 0.1) + 0.01 * lag, np.where(is_census, 0.4, 0.2)
    observed = observe(
        rng.normal(4 + true_bias, true_sd), np.where(is_census, "Census", "DHS"), lag
    )
    errors = bias.fit(observed, np.full(n, 4.0))
    # About four standard errors.
    assert errors.bias == pytest.approx(true_bias, abs=0.035)
    assert errors.sd == pytest.approx(true_sd, abs=0.025)


def test_the_special_rules_show_in_the_method():
    sources = ["A"] * 10 + ["exact", "far", "VR", "late"]
    tfr = 4 + np.array([0.2, -0.2] * 5 + [0.1, 1.0, 0.3, 2.0])
    observed = observe(tfr, sources, is_unbiased=np.array(sources) == "VR")
    errors = bias.fit(observed, np.append(np.full(13, 4.0), np.nan))
    assert errors.bias[-5:] == pytest.approx([0, 0.1, 1, 0, 1.1 / 12])
    assert errors.sd[-5:-1] == pytest.approx([0.2 * np.sqrt(np.pi / 2), 0.1, 1, 0.016])
    assert list(errors.method[-4:]) == [
        "regression, default sd",
        "regression, default sd, sd raised to the bias",
        "unbiased source",
        "source or method not compared: pooled",
    ]


@pytest.mark.parametrize("sources", [["A", "B"], ["A"] * 20])
def test_a_few_observations_or_one_series_are_not_explained_away(sources):
    errors = bias.fit(observe(np.full(len(sources), 3.5), sources), np.full(len(sources), 4.0))
    assert (errors.bias == 0).all()
    assert (errors.sd == bias.DEFAULT_SD).all()
