"""When a country's fertility transition began and ended (WPP 2022 methodology, II.A)."""

import numpy as np

from prospects.arrays import Floats, Ints

_SMALLEST_CHANGE = 0.001
_NEAR_THE_MAXIMUM = 0.53
_LOWEST_START_LEVEL = 5.0
_BEFORE_ANY_TRANSITION = 1855
_RECOVERY_BELOW = 2.0
_FEWEST_YEARS_OF_RECOVERY = 5


def phase2_start(years: Ints, tfr: Floats) -> int | None:
    """The year of the last peak near the maximum; None if the decline began before the series."""
    steps = np.diff(tfr)
    rises = steps >= _SMALLEST_CHANGE
    is_peak = np.append(True, rises) & ~np.append(rises, False)
    start = np.flatnonzero(is_peak & (tfr > tfr.max() - _NEAR_THE_MAXIMUM))[-1]
    while start < len(steps) and abs(steps[start]) < _SMALLEST_CHANGE:
        start += 1
    if tfr[start] >= _LOWEST_START_LEVEL or years[0] <= _BEFORE_ANY_TRANSITION:
        return int(years[start])
    return None


def phase3_start(years: Ints, tfr: Floats, rises: int = 2) -> int | None:
    """The middle of the first five-year period to begin `rises` successive rises below 2.

    The periods are 1951-55, 1956-60 and so on, and incomplete ones count. None if there is no
    such period, or if fewer than five years follow its middle.
    """
    periods, members = np.unique((years - 1) // 5, return_inverse=True)
    means = np.bincount(members, tfr) / np.bincount(members)
    for first in range(len(means) - rises):
        run = means[first : first + rises + 1]
        if (np.diff(run) > 0).all() and run[-1] < _RECOVERY_BELOW:
            year = int(5 * periods[first + 1] + 3)
            return year if years[-1] - year >= _FEWEST_YEARS_OF_RECOVERY else None
    return None
