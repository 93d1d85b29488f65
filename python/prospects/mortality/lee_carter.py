"""Lee-Carter with one b for both sexes, rotating as life expectancy rises.

ln m(x) = a(x) + B(x) k, with k solved for each sex's life expectancy (Li and Lee 2005; Li, Lee and
Gerland 2013; Ševčíková, Li, Kantorová, Gerland and Raftery 2016).
"""

import numpy as np

from prospects.arrays import PUBLISHED_OPEN_AGE, Floats
from prospects.errors import InputError
from prospects.mortality.sex_matching import match_sexes

ROTATION_STARTS, ROTATION_ENDS = 80.0, 102.0
_LAST_FLAT_AGE = 60
# b is near 0 at the oldest ages, so alone it packs all deaths into a few ages as e0 nears 100.
# Above this e0, a decline common to all ages is added. It equals the mean of b so many years on.
HIGHEST_UNAIDED_E0, _COMMON_DECLINE_YEARS = 95.0, 5.0


def coherent_b(mx: Floats, a: Floats) -> Floats:
    """The mean of the sexes' b, from positive rates (n_years, 2, n_ages) and a (2, n_ages)."""
    centred = np.log(mx) - a
    k = centred.sum(axis=-1)
    if not np.all(np.ptp(k, axis=0) > 1e-6):
        raise InputError("the death rates never change")
    b = np.einsum("ts,tsx->sx", k, centred) / np.sum(k**2, axis=0)[:, None]
    return np.asarray(np.mean([_repaired(one_sex) for one_sex in b], axis=0))


def ultimate_b(b: Floats) -> Floats:
    """The pattern of decline at high e0: flat to age 60, then in proportion to b."""
    older = b[_LAST_FLAT_AGE + 1 :]
    ultimate = np.concatenate([np.ones(_LAST_FLAT_AGE + 1), older / older[0]])
    return np.asarray(ultimate / ultimate.sum())


def project_lee_carter(
    a: Floats, b: Floats, e0: Floats, rule: int, least_ratio: Floats | None = None
) -> Floats:
    """Rates (..., 2, n_ages) with life expectancies (..., 2).

    Male rates stay above female from age 100, and above `least_ratio` times them (`match_sexes`).
    """
    progress = (e0.mean(axis=-1, keepdims=True) - ROTATION_STARTS) / (
        ROTATION_ENDS - ROTATION_STARTS
    )
    weight = np.sin(np.pi / 2 * np.clip(progress, 0.0, 1.0))
    least = np.zeros_like(b) if least_ratio is None else least_ratio.copy()
    least[PUBLISHED_OPEN_AGE:] = 1.0
    beyond = np.maximum(e0.max(axis=-1, keepdims=True) - HIGHEST_UNAIDED_E0, 0.0)
    common = b.mean() * (beyond / _COMMON_DECLINE_YEARS) ** 2
    return match_sexes(np.exp(a), b + weight * (ultimate_b(b) - b) + common, e0, rule, least)


def _repaired(b: Floats) -> Floats:
    """Ages where mortality has not fallen take half the decline of the age before."""
    b = np.concatenate([[max(b[0], 0.0)], b[1:]])
    while (b < 0).any():
        b[1:] = np.where(b[1:] > 0, b[1:], b[:-1] / 2)
    for age in range(b.size - 1, 0, -1):
        if b[age] == 0:
            b[age] = b[age - 1]
    if not b[_LAST_FLAT_AGE + 1] > 0:
        raise InputError("the death rates of adults have not fallen")
    return np.asarray(b / b.sum())
