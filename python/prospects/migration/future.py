"""Age patterns of future migration that no model schedule gives (WPP 2022 methodology, II.E)."""

import numpy as np

from prospects.arrays import N_AGES, Floats

_SMOOTHING_AGES = 5
# An assumption: the yearly share of labour migrants who go home, rising towards retirement.
_RETURN_RATES = np.interp(np.arange(N_AGES), [30, 45, 60], [0.02, 0.08, 0.25])
_LARGEST_MIGRANT_SHARE = 0.9


def recent_average(past: Floats, totals: Floats) -> Floats:
    """Net migrants (T, 2, n) with the mean pattern of `past` (years, 2, n), smoothed over age.

    The pattern may change direction with age, so it cannot be scaled to `totals` (T,). The
    difference is spread in proportion to the size of each cell instead.
    """
    mean = past.mean(axis=0)
    mean[:, 90:] = 0  # A residual this old is an error in death rates.
    padded = np.pad(mean, [(0, 0), (_SMOOTHING_AGES // 2,) * 2], mode="symmetric")
    pattern = np.lib.stride_tricks.sliding_window_view(padded, _SMOOTHING_AGES, -1).mean(axis=-1)
    weights = np.abs(pattern) / np.abs(pattern).sum()
    return np.asarray(pattern + (totals - pattern.sum())[:, None, None] * weights)


def labour_with_returns(
    past: Floats, population: Floats, survival: Floats, arrivals: Floats, totals: Floats
) -> Floats:
    """Net migrants (T, 2, n) where workers arrive young, age, and go home.

    The resident migrants are the survivors of `past` net migration (years, 2, n), within the base
    `population` (2, n). Each year some return, and enough arrive, with the shares `arrivals`
    (2, n), to give the net `totals` (T,). `survival` (2, n) is by the age reached.
    """
    residents = np.zeros_like(population)
    for migrants in past:
        residents = np.maximum(_aged(residents, survival) + migrants, 0)
    residents = np.minimum(residents, _LARGEST_MIGRANT_SHARE * population)
    net = np.empty((len(totals), *population.shape))
    for year, total in enumerate(totals):
        residents = _aged(residents, survival)
        returning = residents * _RETURN_RATES
        arriving = total + returning.sum()
        if arriving < 0:  # A net outflow beyond the usual returns takes further residents first.
            staying = residents - returning
            returning += staying * min(-arriving / max(staying.sum(), 1e-300), 1)
            arriving = total + returning.sum()
        net[year] = arriving * arrivals - returning
        residents = np.maximum(residents + net[year], 0)
    return net


def _aged(people: Floats, survival: Floats) -> Floats:
    older = np.zeros_like(people)
    older[:, 1:] = people[:, :-1] * survival[:, 1:]
    return older
