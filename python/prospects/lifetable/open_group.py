"""Single-age death rates inside the open group, which keep its life expectancy of 1/m."""

import numpy as np
from numpy.typing import NDArray

from prospects.arrays import N_AGES, Floats, Ints
from prospects.jit import kernel
from prospects.lifetable.old_age import KANNISTO, fit_law

# Kannisto's curve levels off at 1. Where the open rate comes near that, the plateau is raised to
# this multiple of it, but not to 2, at which everyone would die within the year.
_PLATEAU_PER_OPEN_RATE, _HIGHEST_PLATEAU = 1.25, 1.99
_STEEPEST_SLOPE = 2.0
# An open rate that does not continue the rise is believed if it leaves at most ten years to live.
_LOWEST_FLAT_RATE = 0.1
_ANCHOR_YEARS, _FITTED_YEARS, _FEWEST_FITTED_GROUPS = 5, 20, 3


def open_group_rates(
    age_start: Ints, mx: Floats, open_age: int, open_rate: Floats
) -> tuple[Floats, NDArray[np.str_]]:
    """Rates from `open_age` to 130, and how each was made, for closed rates (n_tables, n).

    A logistic curve starts from the last five closed years, at the slope that gives the open group
    a life expectancy of 1/`open_rate`. Where no rising curve does, the open rate holds at every
    age; and where it is missing or implausible, a Kannisto curve is fitted to the last 20 years.
    """
    ends = np.append(age_start[1:], open_age)
    centres = (age_start + ends - 1) / 2
    near = ends > open_age - _ANCHOR_YEARS
    has_deaths = mx[:, near] > 0
    weights = has_deaths / np.maximum(has_deaths.sum(axis=1, keepdims=True), 1)
    anchor = np.exp(np.sum(weights * np.log(np.where(has_deaths, mx[:, near], 1.0)), axis=1))
    anchor[~has_deaths.any(axis=1)] = np.nan
    years_before = open_age - np.sum(weights * centres[near], axis=1)

    tail = np.empty((len(mx), N_AGES - open_age))
    _fill_rising_tails(anchor, years_before, np.array(open_rate), tail)
    method = np.full(len(mx), "logistic tail matched to the open rate", dtype=object)

    is_flat = np.isnan(tail[:, 0]) & (open_rate >= _LOWEST_FLAT_RATE)
    tail[is_flat], method[is_flat] = open_rate[is_flat, None], "flat tail at the open rate"

    is_left = np.isnan(tail[:, 0])
    if is_left.any():
        fitted = ends > open_age - _FITTED_YEARS
        fitted[-_FEWEST_FITTED_GROUPS:] = True
        rates = np.where(is_left[:, None], mx[:, fitted], 0.5)  # Errors then name the right table.
        curves, laws = fit_law(centres[fitted], rates, np.arange(open_age, N_AGES), KANNISTO)
        tail[is_left] = curves[is_left]
        method[is_left] = np.strings.add("open rate replaced by ", laws[is_left])
    return tail, method.astype(str)


@kernel
def _fill_tail(
    anchor: float, years_before: float, plateau: float, slope: float, tail: Floats
) -> float:
    """Write a logistic curve through the anchor. Returns the life expectancy at its first age."""
    growth = np.exp(slope)
    odds = anchor / (plateau - anchor) * np.exp(slope * years_before)
    alive, years = 1.0, 0.0
    for age in range(tail.size):
        rate = tail[age] = plateau * odds / (1.0 + odds)
        odds *= growth
        lived = alive / (rate if age == tail.size - 1 else 1.0 + 0.5 * rate)
        years += lived
        alive -= rate * lived
    return years


@kernel
def _fill_rising_tails(
    anchor: Floats, years_before: Floats, open_rate: Floats, tails: Floats
) -> None:
    """Bisect on each tail's slope. A tail that no slope can match starts with NaN."""
    for row in range(anchor.size):
        plateau = min(max(1.0, _PLATEAU_PER_OPEN_RATE * open_rate[row]), _HIGHEST_PLATEAU)
        low, high, excess = 0.0, _STEEPEST_SLOPE, np.inf
        while anchor[row] < open_rate[row] < plateau and high - low > 1e-12:
            slope = 0.5 * (low + high)
            years = _fill_tail(anchor[row], years_before[row], plateau, slope, tails[row])
            excess = years * open_rate[row] - 1.0
            if excess > 0.0:
                low = slope
            else:
                high = slope
        if not abs(excess) < 1e-8:
            tails[row, 0] = np.nan
