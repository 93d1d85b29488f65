"""Death rates in age groups of any widths. The last group is open."""

import numpy as np
from numpy.typing import ArrayLike

from prospects.arrays import OPEN_AGE, Floats, Ints
from prospects.errors import InputError


def abridged_ages(n_groups: int) -> Ints:
    """The first `n_groups` of 0, 1, 5, 10, 15 and so on."""
    return np.concatenate([[0, 1], np.arange(1, n_groups - 1) * 5])[:n_groups].astype(np.int64)


def is_abridged(age_start: Ints) -> bool:
    """Whether these are the standard groups 0, 1-4, 5-9 and so on."""
    return age_start.size > 2 and np.array_equal(age_start, abridged_ages(age_start.size))


def checked_groups(age_start: ArrayLike | None, mx: ArrayLike) -> tuple[Ints, Floats]:
    """Ages and rates (..., n_groups) as arrays. `None` means single ages from 0.

    The open group's rate may be zero or NaN, since it can be extrapolated.
    """
    rates = np.array(mx, dtype=np.float64, order="C", ndmin=1)
    ages = np.arange(rates.shape[-1]) if age_start is None else np.asarray(age_start)
    if ages.shape != rates.shape[-1:] or ages.size < 2:
        raise InputError(
            f"{ages.size} age groups for death rates of shape {rates.shape}: two or more groups "
            "are needed, one for each element of the last axis"
        )
    if ages[0] < 0 or ages[-1] > OPEN_AGE or np.any(np.diff(ages) <= 0) or np.any(ages % 1 != 0):
        raise InputError(
            f"age groups start at {ages.tolist()}: they must be increasing whole years, "
            f"from 0 to at most {OPEN_AGE}"
        )
    bad = np.isinf(rates) | (rates < 0)
    bad[..., :-1] |= np.isnan(rates[..., :-1])
    if bad.any():
        *table, group = (int(index) for index in np.argwhere(bad)[0])
        where = f" of table {tuple(table)}" if table else ""
        raise InputError(
            f"the death rate at age {ages[group]}{where} is {rates[*table, group]}: rates must be "
            "finite and not negative"
        )
    return ages.astype(np.int64), rates


def fill_zeros(ages: ArrayLike, mx: Floats) -> Floats:
    """Rates (..., n) with each zero replaced log-linearly from the nearest ages with deaths.

    For fits in logarithms, where a zero is an accident of a small population.
    """
    filled = mx.reshape(-1, mx.shape[-1]).copy()
    position = np.asarray(ages, dtype=np.float64)
    for row in np.flatnonzero((filled == 0).any(axis=1)):
        rates = filled[row]
        known = rates > 0
        if not known.any():
            raise InputError(f"table {row} has no positive death rate")
        rates[~known] = np.exp(np.interp(position[~known], position[known], np.log(rates[known])))
    return filled.reshape(mx.shape)
