"""The bias and error of a country's observations of total fertility, by least squares.

Step one of Liu and Raftery (2020), Annals of Applied Statistics 14. All in births per woman.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from prospects.arrays import Bools, Floats, Ints

Texts = NDArray[np.str_] | NDArray[np.object_]

UNBIASED_SD, DEFAULT_SD = 0.016, 0.1

_NO_SPREAD = 1e-6
# With less, the intercept would take for bias all that the observations have to say.
_FEWEST_OBSERVATIONS, _FEWEST_SERIES = 10, 2


@dataclass(frozen=True)
class Observations:
    """One country's. `factors` and `covariates` have a row each; a missing covariate is NaN."""

    years: Ints
    tfr: Floats
    series: Texts
    factors: Texts
    covariates: Floats
    is_unbiased: Bools


@dataclass(frozen=True)
class Errors:
    """Each observation's bias and standard deviation, and the rule that gave them."""

    bias: Floats
    sd: Floats
    method: Texts


def fit(observations: Observations, reference: Floats, is_biased: bool = True) -> Errors:
    """Regress the differences from `reference`, then the sizes of the residuals.

    `reference` has a value for each observation. Those where it is NaN are predicted but not
    fitted. If not `is_biased`, the reference was made from these observations: only the errors
    are fitted.
    """
    differences, n = observations.tfr - reference, len(reference)
    fitted = ~np.isnan(differences) & ~observations.is_unbiased
    bias, sd = np.zeros(n), np.full(n, DEFAULT_SD)
    method = np.full(n, "too few to compare: no bias, default sd", dtype=object)
    n_series = len(set(observations.series[~np.isnan(differences)]))
    if fitted.sum() >= _FEWEST_OBSERVATIONS and n_series >= _FEWEST_SERIES:
        design, is_new = _design(observations, fitted)
        method[:] = "regression" if is_biased else "no reference: no bias, sd by regression"
        if is_biased:
            bias = _predict(design, differences, fitted)
            bias[is_new] = differences[fitted].mean()
        sd = math.sqrt(math.pi / 2) * _predict(design, np.abs(differences - bias), fitted)
        sd[is_new] = differences[fitted].std()
        method[is_new] = "source or method not compared: pooled"
        is_exact = sd < _NO_SPREAD
        sd[is_exact] = DEFAULT_SD
        method[is_exact] += ", default sd"
        is_overconfident = sd < np.abs(bias) / 2
        sd[is_overconfident] = np.abs(bias[is_overconfident])
        method[is_overconfident] += ", sd raised to the bias"
    unbiased = observations.is_unbiased
    bias[unbiased], sd[unbiased], method[unbiased] = 0, UNBIASED_SD, "unbiased source"
    return Errors(bias, sd, method)


def _design(observations: Observations, fitted: Bools) -> tuple[Floats, Bools]:
    """The regressors, and which observations have a level of a factor that no fitted one has."""
    columns, is_new = [np.ones(len(fitted))], np.zeros(len(fitted), dtype=bool)
    for factor in observations.factors:
        levels = np.unique(factor[fitted])
        columns += [factor == level for level in levels]
        is_new |= ~np.isin(factor, levels)
    for covariate in observations.covariates:
        known = covariate[fitted & ~np.isnan(covariate)]
        if len(known) and np.ptp(known) > 0:
            # No extrapolation; a missing value is taken to be the mean.
            within = np.clip(covariate, known.min(), known.max())
            columns.append(np.nan_to_num((within - known.mean()) / known.std()))
    return np.column_stack(columns), is_new


def _predict(design: Floats, values: Floats, fitted: Bools) -> Floats:
    return np.asarray(design @ np.linalg.lstsq(design[fitted], values[fitted], rcond=1e-9)[0])
