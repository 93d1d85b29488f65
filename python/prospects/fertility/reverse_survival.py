"""Total fertility in the 15 years before a census, from the children and women that it counts.

Timæus and Moultrie, "Estimation of fertility by reverse survival", in Moultrie and others (2013),
Tools for Demographic Estimation. Mortality is given for the periods 0-4, 5-9 and 10-14 years
before the census, and moves a standard life table on the logit scale.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from prospects.arrays import Floats
from prospects.errors import InputError

N_YEARS = 15
N_PERIODS = 3
# Women are counted at ages 10-14 to 60-64, and bear children at ages 10-14 to 45-49.
N_WOMEN_GROUPS = 11
N_FERTILE_GROUPS = 8
_PERIOD_LAGS = (2, 7, 12)
_INFANT_YEARS_LIVED = 0.3


class ReverseSurvival(NamedTuple):
    """Births and births per woman, shape (15,): element x is centred x + 0.5 years back."""

    births: Floats
    tfr: Floats


def reverse_survive(
    children: ArrayLike,
    women: ArrayLike,
    *,
    child_standard: ArrayLike,
    women_standard: ArrayLike,
    q0_5: ArrayLike,
    q15_45: ArrayLike,
    recent_pattern: ArrayLike,
    earlier_pattern: ArrayLike,
) -> ReverseSurvival:
    """Births and total fertility from one census.

    Parameters
    ----------
    children : shape (15,)
        Persons of both sexes aged 0 to 14.
    women : shape (11,)
        Women aged 10-14 to 60-64.
    child_standard, women_standard : shapes (16,) and (12,)
        Survivors from a radix of 1: both sexes at ages 0 to 15, women at ages 10, 15, ... 65.
    q0_5, q15_45 : shape (3,)
        Probabilities of dying before 5, and for women between 15 and 60, latest period first.
    recent_pattern, earlier_pattern : shape (8,)
        Fertility at ages 10-14 to 45-49 on any scale, 0.5 and 14.5 years before the census.
    """
    child_logits = _logits(_checked("child_standard", child_standard, N_YEARS + 1)[1:])
    women_logits = _logits(_checked("women_standard", women_standard, N_WOMEN_GROUPS + 1))
    births = _checked("children", children, N_YEARS) / _cohort_survival(
        child_logits, _checked("q0_5", q0_5, N_PERIODS)
    )
    mothers = _women_at_birth_dates(
        _checked("women", women, N_WOMEN_GROUPS),
        women_logits,
        _checked("q15_45", q15_45, N_PERIODS),
    )
    progress = np.linspace(0, 1, N_YEARS)[:, None]
    pattern = (1 - progress) * _unit_tfr(recent_pattern) + progress * _unit_tfr(earlier_pattern)
    births_at_unit_tfr = (pattern * mothers).sum(axis=1)
    if (births_at_unit_tfr == 0).any():
        raise InputError("reverse survival needs women of childbearing age")
    return ReverseSurvival(births, births / births_at_unit_tfr)


def _checked(name: str, values: ArrayLike, length: int) -> Floats:
    array = np.asarray(values, dtype=np.float64)
    if array.shape != (length,) or not (np.isfinite(array) & (array >= 0)).all():
        raise InputError(f"{name} must be {length} finite numbers, none negative")
    return array


def _logits(survivors: Floats) -> Floats:
    if not ((survivors > 0) & (survivors < 1)).all():
        raise InputError("survivors and probabilities of dying must lie between 0 and 1")
    return np.asarray(0.5 * np.log((1 - survivors) / survivors))


def _unit_tfr(pattern: ArrayLike) -> Floats:
    rates = _checked("a fertility pattern", pattern, N_FERTILE_GROUPS)
    if rates.sum() == 0:
        raise InputError("a fertility pattern must not be all zeros")
    return np.asarray(rates / (5 * rates.sum()))


def _cohort_survival(standard: Floats, q0_5: Floats) -> Floats:
    """The share of each birth cohort alive at the census, from logits at ages 1 to 15."""
    logits = standard + (_logits(1 - q0_5) - standard[4])[:, None]
    infants = _INFANT_YEARS_LIVED + (1 - _INFANT_YEARS_LIVED) / (1 + np.exp(2 * logits[:, :1]))
    lived = np.hstack([infants, 1 / (1 + np.exp(logits[:, :-1] + logits[:, 1:]))])
    ratios = np.hstack([infants, lived[:, 1:] / lived[:, :-1]])
    survival = np.ones(N_YEARS)
    for age in range(N_YEARS):
        # The cohort now aged x reached this age x - age years ago.
        survival[age:] *= np.interp(np.arange(N_YEARS - age), _PERIOD_LAGS, ratios[:, age])
    return survival


def _women_at_birth_dates(women: Floats, standard: Floats, q15_45: Floats) -> Floats:
    """Women aged 10-14 to 45-49 at each of the 15 birth dates, shape (15, 8)."""
    odds_at_15, odds_at_60 = np.exp(2 * standard[[1, 10]])
    room = (1 - q15_45) * odds_at_60 - odds_at_15
    if not ((q15_45 > 0) & (room > 0)).all():
        raise InputError("the women's standard cannot be moved to the given adult mortality")
    counts = [women]
    for shift in 0.5 * np.log(q15_45 / room):
        lived = 1 / (1 + np.exp(2 * shift + standard[:-1] + standard[1:]))
        later = counts[-1]
        counts.append(later[1:] * (lived[:-1] / lived[1:])[: later.size - 1])
    by_age = np.stack([count[:N_FERTILE_GROUPS] for count in counts], axis=1)
    lags = np.arange(N_YEARS) + 0.5
    return np.stack([np.interp(lags, 5 * np.arange(len(counts)), row) for row in by_age], axis=1)
