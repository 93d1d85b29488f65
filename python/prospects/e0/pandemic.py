"""Leaving the COVID-19 pandemic: the level before it, and the return to that path."""

import numpy as np
from scipy import stats

from prospects.arrays import Floats, Ints

# Years of life expectancy that the world lost since 2019 (72.8, 72.0 and 71.0 in WPP 2022).
_MEAN_LOSS = {2020: 0.8, 2021: 1.8}


def expected_loss(year: int, shortfall: float, variance: float) -> float:
    """How much of a pandemic year's shortfall from the expected e0 is the pandemic's.

    The shortfall is a loss, exponential with the world's mean, plus an ordinary normal error of
    this variance. The result is the loss's posterior mean.
    """
    centre, sd = shortfall - variance / _MEAN_LOSS[year], np.sqrt(variance)
    hazard = np.exp(stats.norm.logpdf(centre / sd) - stats.norm.logcdf(centre / sd))
    return float(centre + sd * hazard)


def remaining_share(years: Ints, last_estimate_year: int, recovery_year: int) -> Floats:
    """The share of the last estimate's shortfall left in each year: a cubic, level at both ends."""
    passed = np.clip((years - last_estimate_year) / (recovery_year - last_estimate_year), 0, 1)
    return np.asarray(1 - passed**2 * (3 - 2 * passed))
