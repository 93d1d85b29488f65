"""Telling a crisis year's table from an ordinary one, when tables are years apart."""

import numpy as np
from numpy.typing import ArrayLike

from prospects.arrays import Bools, Floats, Ints
from prospects.errors import InputError

CRISIS_DROP_YEARS = 4.0
# COVID-19 is known to have struck in these years, so a far smaller drop is put down to it.
PANDEMIC_YEARS, PANDEMIC_DROP_YEARS = (2020, 2021), 0.5
# A table with a neighbour nearer than this cannot spread its crisis far.
_LONELY_YEARS = 3.0


def crisis_tables(
    dates: ArrayLike, spans: ArrayLike, e0: ArrayLike, drop: float = CRISIS_DROP_YEARS
) -> Bools:
    """Flag the one-year tables, years from any other, whose e0 lies far below their neighbours'.

    `dates` (n,) are increasing mid-points and `e0` has shape (n, 2). A table is flagged when either
    sex lies over `drop` years below the line through its neighbours, and below both of them, as a
    mere bend in the trend does not. The first and last must lie twice as far below the line through
    the next two ordinary tables, since that extrapolation doubles the same bend.
    """
    when, levels = np.asarray(dates, np.float64), np.asarray(e0, np.float64)
    if when.ndim != 1 or np.shape(spans) != when.shape or levels.shape != (when.size, 2):
        raise InputError(
            f"dates {when.shape}, spans {np.shape(spans)} and life expectancies {levels.shape} "
            "must have shapes (n,), (n,) and (n, 2)"
        )
    if not np.all(np.diff(when) > 0):
        raise InputError(f"the dates of the life tables must increase: {when.tolist()}")
    gaps = np.diff(when, prepend=-np.inf, append=np.inf)
    is_candidate = (np.asarray(spans) <= 1) & (np.minimum(gaps[:-1], gaps[1:]) >= _LONELY_YEARS)
    is_pandemic = np.isin(np.floor(when), PANDEMIC_YEARS)
    limit = np.where(is_pandemic, min(drop, PANDEMIC_DROP_YEARS), drop)

    is_crisis = np.zeros(when.size, dtype=bool)
    if when.size < 3:
        return is_crisis
    inner = np.arange(1, when.size - 1)
    is_dip = np.any(levels[inner] < np.minimum(levels[inner - 1], levels[inner + 1]), axis=1)
    is_far_below = _shortfall(when, levels, inner, inner - 1, inner + 1) > limit[inner]
    is_crisis[inner] = is_candidate[inner] & is_far_below & (is_dip | is_pandemic[inner])

    rows = np.flatnonzero(~is_crisis)
    if rows.size >= 3:
        ends, nearest = rows[[0, -1]], rows[[1, -2]]
        is_dip = np.any(levels[ends] < levels[nearest], axis=1)
        is_far_below = _shortfall(when, levels, ends, nearest, rows[[2, -3]]) > 2 * limit[ends]
        is_crisis[ends] = is_candidate[ends] & is_far_below & (is_dip | is_pandemic[ends])
    return is_crisis


def _shortfall(dates: Floats, e0: Floats, rows: Ints, first: Ints, second: Ints) -> Floats:
    """How far the worse sex of each row lies below the line through two other rows."""
    share = ((dates[rows] - dates[first]) / (dates[second] - dates[first]))[:, None]
    return np.max(e0[first] + share * (e0[second] - e0[first]) - e0[rows], axis=1)
