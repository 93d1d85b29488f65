"""Model patterns of net migration by sex and age."""

import numpy as np

from prospects.arrays import FEMALE, MALE, N_AGES, Floats
from prospects.errors import InputError

# The standard schedule of Rogers and Castro (1981): a1, alpha1, a2, alpha2, mu2, lambda2, c.
_STANDARD = (0.02, 0.10, 0.06, 0.10, 20.0, 0.40, 0.003)

# Assumptions, not published values: by pattern, the share of men, and the weight of children and
# of the age-independent term against the standard's.
FORMULA_PATTERNS = {
    "family": (0.5, 1.0),
    "male_labour": (0.75, 0.25),
    "female_labour": (0.25, 0.25),
}

# The standard describes rates. Counts thin out with the population at old ages.
_THINNING_AGE, _THINNING_YEARS = 65.0, 6.0


def rogers_castro(
    ages: Floats,
    a1: float,
    alpha1: float,
    a2: float,
    alpha2: float,
    mu2: float,
    lambda2: float,
    c: float,
) -> Floats:
    """The seven-parameter migration schedule of Rogers and Castro (1981)."""
    labour = np.exp(-alpha2 * (ages - mu2) - np.exp(-lambda2 * (ages - mu2)))
    return a1 * np.exp(-alpha1 * ages) + a2 * labour + c


def formula_pattern(name: str) -> Floats:
    """Shares of shape (2, 131), summing to 1, for when the UN's patterns are not in the store."""
    male_share, dependants = FORMULA_PATTERNS[name]
    a1, alpha1, a2, alpha2, mu2, lambda2, c = _STANDARD
    ages = np.arange(N_AGES, dtype=np.float64)
    schedule = rogers_castro(
        ages, a1 * dependants, alpha1, a2, alpha2, mu2, lambda2, c * dependants
    )
    schedule /= 1 + np.exp((ages - _THINNING_AGE) / _THINNING_YEARS)
    schedule[100:] = 0
    shares = np.empty((2, N_AGES))
    shares[FEMALE], shares[MALE] = (1 - male_share) * schedule, male_share * schedule
    return shares / shares.sum()


def distribute(total: float | Floats, shares: Floats, open_age: int = N_AGES - 1) -> Floats:
    """Net migrants by sex and age, shape (..., 2, open_age + 1), from totals of shape (...).

    `shares` (2, n) may have either sign and any sum, as in the UN's tables.
    """
    if not np.isfinite(shares).all() or shares.sum() == 0:
        raise InputError("a migration pattern needs finite shares that do not sum to zero")
    grouped = np.zeros((2, open_age + 1))
    grouped[:, : shares.shape[1]] = shares[:, : open_age + 1]
    grouped[:, -1] += shares[:, open_age + 1 :].sum(axis=1)
    return np.multiply.outer(total, grouped / shares.sum())


def spread_adjustment(total: Floats, population: Floats) -> Floats:
    """A correction to past totals (...), spread like the adults of `population` (..., 2, n).

    Weights rise from 0 at age 25 to 1 at 45. People added before they have their children would
    carry the correction into every later generation, and away from later benchmarks.
    """
    adults = population * np.interp(np.arange(population.shape[-1]), [25, 45], [0, 1])
    sizes = adults.sum(axis=(-2, -1), keepdims=True)
    nobody = sizes <= 0
    shares = np.where(nobody, formula_pattern("family"), adults / np.where(nobody, 1, sizes))
    return total[..., None, None] * shares
