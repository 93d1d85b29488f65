"""Spreading the open age group like a stable population (OPAG, as in DemoTools)."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from prospects.arrays import Floats
from prospects.census.graduation import graduate_counts
from prospects.errors import InputError

_GROWTH_BOUNDS = (-0.02, 0.05)


def stable_weights(person_years: Floats, growth_rate: float) -> Floats:
    """The age structure of a stable population, from single-year Lx with an open last age."""
    last = person_years.size - 1
    weights = person_years * np.exp(-growth_rate * (np.arange(last + 1) + 0.5))
    before, beyond = person_years[-2:]
    leaving = (before + beyond) * np.exp(growth_rate) - beyond
    entering = beyond * before * np.exp(-growth_rate * (last - 1))
    weights[last] = entering / leaving if leaving > 0 else weights[last]
    return weights


def fit_growth_rate(population: Floats, person_years: Floats) -> float:
    """The growth rate whose stable population splits the last twenty closed ages as observed.

    `population` is by single year, with an open last age. The result is the nearest rate in
    [-0.02, 0.05], and 0 where those ages are empty.
    """
    open_age = population.size - 1
    ages = slice(open_age - 20, open_age)
    if population[ages].sum() <= 0 or person_years[ages].sum() <= 0:
        return 0.0
    observed = population[ages][:10].sum() / population[ages].sum()

    def excess(growth_rate: float) -> float:
        weights = stable_weights(person_years, growth_rate)[ages]
        return float(weights[:10].sum() / weights.sum() - observed)

    lowest, highest = _GROWTH_BOUNDS
    if excess(lowest) >= 0:
        return lowest
    return highest if excess(highest) <= 0 else float(brentq(excess, lowest, highest, xtol=1e-12))


def spread_open_age(
    population: Floats, person_years: Floats, join_age: int | None = None
) -> tuple[Floats, float]:
    """Single-year counts out to the standard's open age, and the growth rate used.

    Everyone from `join_age` on (default: the open age) is spread. The total is kept.
    """
    open_age = population.size - 1
    join = open_age if join_age is None else join_age
    if not (20 <= open_age < person_years.size and 0 <= join <= open_age):
        raise InputError(
            f"cannot spread ages {join}+ of a population open at {open_age} "
            f"with a standard open at {person_years.size - 1}"
        )
    growth_rate = fit_growth_rate(population, person_years)
    weights = stable_weights(person_years, growth_rate)[join:]
    if weights.sum() <= 0:
        weights[0] = 1.0  # The standard has no survivors this old.
    spread = population[join:].sum() * weights / weights.sum()
    return np.concatenate([population[:join], spread]), growth_rate


def opag(
    counts: ArrayLike, standard: ArrayLike, join_age: int | None = None
) -> tuple[Floats, float]:
    """`spread_open_age` for five-year counts and a five-year Lx, giving five-year counts."""
    population, person_years = (
        graduate_counts(5 * np.arange(np.size(groups)), groups) for groups in (counts, standard)
    )
    spread, growth_rate = spread_open_age(population, person_years, join_age)
    return np.add.reduceat(spread, np.arange(0, spread.size, 5)), growth_rate
