"""Lee-Carter for a few tables at irregular dates (Li, Lee and Tuljapurkar 2004).

ln m(x, t) = a(x) + b(x) k(t), where k follows the straight line through its first and last values.
The predictions do not reproduce the observed tables, even at their own dates.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from prospects.arrays import FEMALE, MALE, SEXES, Floats, Ints
from prospects.errors import InputError
from prospects.lifetable.abridged import MIDPOINT, abridged_table
from prospects.lifetable.complete import life_table
from prospects.lifetable.groups import checked_groups, is_abridged
from prospects.lifetable.old_age import extend_to_130

FEWEST_DATES = 3
_LARGEST_K = 50.0
_SEXES = np.array([FEMALE, MALE])


@dataclass(frozen=True)
class LeeCarter:
    """`a` and `b` have shape (2, n_ages), and `k` (n_dates, 2). Each sex's b sums to 1."""

    dates: Floats
    a: Floats
    b: Floats
    k: Floats

    @property
    def drift(self) -> Floats:
        """The change in k per year, shape (2,)."""
        return (self.k[-1] - self.k[0]) / (self.dates[-1] - self.dates[0])

    def k_at(self, dates: Floats) -> Floats:
        return self.k[0] + self.drift * (dates - self.dates[0])[:, None]


def fit_lee_carter(dates: ArrayLike, mx: ArrayLike) -> LeeCarter:
    """Fit positive rates of shape (n_dates, 2, n_ages). Rates that never change get a uniform b."""
    when, rates = np.asarray(dates, np.float64), np.asarray(mx, np.float64)
    if when.ndim != 1 or when.size < FEWEST_DATES or not np.all(np.diff(when) > 0):
        raise InputError(f"Lee-Carter needs {FEWEST_DATES} or more increasing dates, not {when}")
    if rates.shape[:-1] != (when.size, 2):
        raise InputError(f"death rates have shape {rates.shape}, not ({when.size}, 2, n_ages)")
    bad = ~(np.isfinite(rates) & (rates > 0))
    if bad.any():
        date, sex, group = np.argwhere(bad)[0]
        raise InputError(
            f"the {SEXES[sex]} death rate of age group {group} at {when[date]:g} is "
            f"{rates[date, sex, group]}: Lee-Carter needs positive rates"
        )
    log_mx = np.log(rates)
    a = log_mx.mean(axis=0)
    centred = log_mx - a
    k = centred.sum(axis=-1)
    spread = np.sum(k**2, axis=0)[:, None]
    changes = spread > 1e-18
    b = np.einsum("ts,tsx->sx", k, centred) / np.where(changes, spread, 1.0)
    return LeeCarter(when, a, np.where(changes, b, 1.0 / rates.shape[-1]), k)


def limited_lee_carter(
    dates: ArrayLike,
    mx: ArrayLike,
    new_dates: ArrayLike,
    age_start: ArrayLike | None = None,
    non_divergent: bool = False,
    e0_dates: ArrayLike | None = None,
    e0: ArrayLike | None = None,
) -> Floats:
    """Rates (n_new_dates, 2, n_ages) from single-age or abridged rates (n_dates, 2, n_ages).

    With `non_divergent`, dates before the first table move from it by the mean of the sexes' b and
    k. Given `e0` (n_e0_dates, 2), k is solved for its linear interpolation instead, in a table
    extended to 130; non-divergence then means the mean b at every date.
    """
    ages, rates = checked_groups(age_start, mx)
    model = fit_lee_carter(dates, rates)
    when = np.array(new_dates, dtype=np.float64, ndmin=1)
    common_b = model.b.mean(axis=0)
    if e0 is not None or e0_dates is not None:
        target = _interpolated_targets(e0_dates, e0, when)
        return _solved(ages, model.a, common_b if non_divergent else model.b, when, target)
    k = model.k_at(when)
    predicted = np.exp(model.a + model.b * k[..., None])
    if non_divergent:
        is_before = when < model.dates[0]
        common_k = (k[is_before] - model.k[0]).mean(axis=1)
        predicted[is_before] = rates[0] * np.exp(common_b * common_k[:, None, None])
    return predicted


def _interpolated_targets(e0_dates: ArrayLike | None, e0: ArrayLike | None, when: Floats) -> Floats:
    dates, values = np.asarray(e0_dates, np.float64), np.asarray(e0, np.float64)
    if dates.ndim != 1 or values.shape != (dates.size, 2) or not np.all(np.diff(dates) > 0):
        raise InputError(
            "life expectancies need increasing dates, and a value for each sex at each"
        )
    outside = (when < dates.min(initial=np.inf)) | (when > dates.max(initial=-np.inf))
    if outside.any():
        raise InputError(f"{when[outside][0]:g} is outside the dates of the life expectancies")
    return np.column_stack([np.interp(when, dates, values[:, sex]) for sex in _SEXES])


def _solved(ages: Ints, a: Floats, b: Floats, when: Floats, target: Floats) -> Floats:
    """Bisect on k for all dates and both sexes at once."""
    is_single = np.array_equal(ages, np.arange(ages.size))
    if not (is_single or is_abridged(ages)):
        raise InputError(f"matching e0 needs single or abridged ages from 0, not {ages.tolist()}")
    low, high = np.full(target.shape, -_LARGEST_K), np.full(target.shape, _LARGEST_K)
    for _ in range(40):
        k = (low + high) / 2
        rates = np.exp(a + b * k[..., None])
        extended = extend_to_130(rates, ages).mx
        table = (
            life_table(extended, _SEXES)
            if is_single
            else abridged_table(extended, _SEXES, MIDPOINT)
        )
        excess = table.ex[..., 0] - target
        low, high = np.where(excess > 0, k, low), np.where(excess > 0, high, k)
    is_missed = ~(np.abs(excess) < 1e-3)
    if is_missed.any():
        date, sex = np.argwhere(is_missed)[0]
        raise InputError(
            f"no k within {_LARGEST_K:g} of zero gives the {SEXES[sex]} life expectancy of "
            f"{target[date, sex]:g} at {when[date]:g}"
        )
    return rates
