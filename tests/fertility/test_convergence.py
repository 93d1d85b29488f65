import numpy as np
import pytest

from prospects.fertility.convergence import ConvergingFertility, Past
from shared_files import needs_shared, reference

AGES = np.arange(10, 55)


def bell(mean_age):
    shares = np.exp(-(((AGES - mean_age) / 7) ** 2))
    return shares / shares.sum()


@needs_shared
@pytest.mark.parametrize(
    "case",
    ["canada_1y", "mexico_1y", "mexico_ages_niger_tfr_1y", "niger_5y", "india_5y", "italy_5y"],
)
def test_matches_bayespop(case):
    tfr, shares, expected = (
        reference(f"bayesian/pasfr_{name}.csv").set_index("case").loc[case]
        for name in ("input_tfr", "input_shares", "expected")
    )
    observed, projected = tfr[tfr.projected == 0], tfr[tfr.projected == 1].tfr.to_numpy()[:, None]
    history = shares[shares.series == "observed"].pivot(index="year", columns="age", values="share")
    past = Past(
        observed.year.to_numpy(), observed.tfr.to_numpy(), history.to_numpy(), int(case[-2])
    )
    norm = shares[shares.series == "global"].share.to_numpy()
    paths = ConvergingFertility(past, projected, norm, tfr.ultimate_median_tfr.iloc[0])
    result = paths.next_rates(len(projected))[..., 0] / projected
    assert result.ravel() == pytest.approx(expected.share.to_numpy(), abs=1e-10)


PAST = Past(np.arange(2000, 2020), np.linspace(3, 2, 20), np.tile(bell(25), (20, 1)))
PATHS = np.stack(
    [np.interp(np.arange(80), [0, 15, 50], [2, low, 1.8]) for low in (1.2, 2.4)], axis=1
)


def test_rates_keep_the_tfr_and_age_towards_the_norm_sooner_after_a_recovery():
    rates = ConvergingFertility(PAST, PATHS, bell(31)).next_rates(80)
    assert rates.sum(axis=1) == pytest.approx(PATHS)
    mean_age = (rates * AGES[:, None]).sum(axis=1) / PATHS
    assert mean_age[0] == pytest.approx(25, abs=0.2)
    assert mean_age[-1, 0] == pytest.approx(31, abs=0.2)
    assert mean_age[40, 0] > mean_age[40, 1]
    assert (np.diff(rates[:, :10], axis=0) <= 0).all()


def test_without_a_norm_the_pattern_stays():
    assert ConvergingFertility(PAST, PATHS, None).next_rates(80)[-1, :, 0] == pytest.approx(
        1.8 * bell(25)
    )
