"""Values at irregular dates, brought to calendar years."""

import numpy as np

from prospects.arrays import Floats


def interpolate(dates: Floats, values: Floats, at: Floats) -> Floats:
    """Values of shape (n_dates, ...) interpolated linearly, and held level beyond the ends."""
    position = np.interp(at, dates, np.arange(dates.size))
    before = position.astype(np.int64)
    after = np.minimum(before + 1, dates.size - 1)
    weight = (position - before).reshape(-1, *[1] * (values.ndim - 1))
    return values[before] + np.where(weight > 0, weight * (values[after] - values[before]), 0)


def describe_years(dates: Floats, spans: Floats, at: Floats) -> list[str]:
    """For each mid-year, whether a table of that year gave it, or how it was filled."""
    distance = np.abs(at[:, None] - dates)
    observed = ((distance <= 0.5) & (spans <= 1)).any(axis=1)
    inside = ((at >= dates[0]) & (at <= dates[-1])) | (distance <= spans / 2).any(axis=1)
    return list(np.where(observed, "observed", np.where(inside, "interpolated", "held")).tolist())
