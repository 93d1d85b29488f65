"""How the spread of annual gains varies with life expectancy. The model fits its overall size."""

import numpy as np

from prospects.arrays import FEMALE, Bools, Floats
from prospects.e0.intervals import Intervals

# A curve is tabulated at these levels of female e0, and is flat beyond them.
LEVELS = np.arange(121.0)

_BANDWIDTH = 4.0  # Years of e0.
_PRIOR_WEIGHT = 2.0  # Observations' worth of pull towards the mean, which rules where data are few.
_TYPICAL = 0.5  # About the mean of the published curves, so that omega is comparable.


def calibrate(intervals: Intervals, chosen: Bools) -> Floats:
    """A curve for the chosen intervals, sized relative to all of them.

    It is their absolute residuals about the pooled mean gain, smoothed against e0.
    """
    if not chosen.any():
        return np.full(len(LEVELS), _TYPICAL)
    level = (intervals.first[:, FEMALE] + intervals.last[:, FEMALE]) / 2
    annual = intervals.gain / intervals.n_steps
    residual = annual - np.interp(level, LEVELS, _smooth(level, annual))
    size = np.abs(residual) * np.sqrt(intervals.n_steps)
    if size[chosen].mean() < 1e-9:
        return np.full(len(LEVELS), _TYPICAL)
    # Beyond the data the curve stays level, rather than return to the mean.
    within = np.clip(LEVELS, *np.quantile(level[chosen], [0.01, 0.99]))
    curve = np.interp(within, LEVELS, _smooth(level[chosen], size[chosen]))
    return np.asarray(curve * _TYPICAL / size.mean())


def _smooth(level: Floats, values: Floats) -> Floats:
    weights = np.exp(-0.5 * ((LEVELS[:, None] - level) / _BANDWIDTH) ** 2)
    total = (weights * values).sum(axis=1) + _PRIOR_WEIGHT * values.mean()
    return np.asarray(total / (weights.sum(axis=1) + _PRIOR_WEIGHT))
