"""Net migration as what survival and births leave unexplained between two populations."""

from typing import Literal

import numpy as np

from prospects.arrays import FEMALE, Floats


def residual_migration(
    opening: Floats,
    closing: Floats,
    survival: Floats,
    asfr: Floats,
    srb: float,
    step: int,
    method: Literal["stock", "cohort", "time"] = "stock",
) -> Floats:
    """Net migrants by sex and age between two populations one step apart.

    Parameters
    ----------
    opening, closing, survival : shape (2, n_ages)
        People in groups `step` years wide, and survival ratios by the group reached.
    asfr : shape (n_ages,)
        Annual births per woman.
    method
        `stock`: migrants arrive at the end. `cohort` and `time`: they arrive evenly, and are
        placed by half-period survival or by a recurrence over age.

    Mothers are the women observed at both dates, so this is close to, but not exactly, the inverse
    of a projection step. `migration.benchmarks` inverts the projection itself.
    """
    births = step * (asfr * (opening[FEMALE] + closing[FEMALE])).sum() / 2
    cohorts = np.empty_like(opening)
    cohorts[:, 0] = births * np.array([1, srb]) / (1 + srb)
    cohorts[:, 1:] = opening[:, :-1]
    cohorts[:, -1] += opening[:, -1]
    stock = closing - cohorts * survival
    if method == "stock":
        return stock
    if method == "cohort":
        halves = stock / (2 * np.sqrt(survival))
        migrants = halves.copy()
        migrants[:, :-2] += halves[:, 1:-1]
        migrants[:, [0, -2]] += halves[:, [0, -2]]
        migrants[:, -1] = stock[:, -1]
        return migrants
    migrants = 2 * stock
    for age in range(1, stock.shape[1]):
        migrants[:, age] -= survival[:, age] * migrants[:, age - 1]
    return migrants
