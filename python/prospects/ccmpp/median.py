"""The median age of a population by single year of age."""

import numpy as np
from numpy.typing import ArrayLike

from prospects.arrays import Floats
from prospects.ccmpp.checks import checked, for_kernel
from prospects.errors import InputError
from prospects.jit import kernel

# A cohort below this share of the population is a gap: the inverse of its size is no usable slope.
_NEGLIGIBLE_SHARE = 1e-12


@kernel
def _monotone_factor(alpha: float, beta: float) -> float:
    """What end slopes, as multiples of the secant, must be scaled by for a monotone cubic."""
    left, right = 2.0 * alpha + beta - 3.0, alpha + 2.0 * beta - 3.0
    if left > 0.0 and right > 0.0 and alpha * (left + right) < left * left:
        return 3.0 / np.sqrt(alpha * alpha + beta * beta)
    return 1.0


@kernel
def median_of(population: Floats) -> float:
    """The exact age that halves one population (n_ages,); NaN if empty or in the open group.

    Age is interpolated against the number of people younger, by a monotone cubic (Fritsch and
    Carlson 1980) through the unbroken run of cohorts that holds the median.
    """
    last = population.size - 1
    total = 0.0
    for age in range(last + 1):
        total += population[age]
    negligible = _NEGLIGIBLE_SHARE * total
    middle, first, missing = 0, 0, 0.5 * total
    while middle < last and population[middle] < missing - negligible:
        missing -= population[middle]
        if population[middle] <= negligible:
            first = middle + 1
        middle += 1
    if middle == last or not total > 0.0:
        return np.nan
    if missing >= population[middle] - negligible:
        # Any age from here to the next cohort halves the population: take the midpoint.
        older = middle + 1
        while older < last and population[older] <= negligible:
            older += 1
        return 0.5 * (middle + 1 + older)

    # Slopes are in years per person. Limiting one interval also moves its neighbours' slopes.
    slope = lower = upper = 1.0 / population[first]
    for age in range(first, middle + 2):
        size = population[age]
        ends_run = age + 1 == last or population[age + 1] <= negligible
        next_slope = 1.0 / size if ends_run else 0.5 * (1.0 / size + 1.0 / population[age + 1])
        factor = _monotone_factor(slope * size, next_slope * size)
        if age == middle:
            lower, upper = factor * slope, factor * next_slope
        elif age > middle:
            upper = factor * slope
        slope = factor * next_slope
        if ends_run:
            break
    t = missing / population[middle]
    bend = population[middle] * t * (1.0 - t) * (lower * (1.0 - t) - upper * t)
    return middle + t * t * (3.0 - 2.0 * t) + bend


@kernel
def _fill_medians(populations: Floats, medians: Floats) -> None:
    for row in range(medians.size):
        medians[row] = median_of(populations[row])


def median_age(population: ArrayLike) -> Floats:
    """`median_of` for populations of shape (..., n_ages), whose last age is open."""
    shape = np.shape(population)
    if not shape or shape[-1] < 2:
        raise InputError("a median age needs a population with two ages or more")
    rows = for_kernel(checked("population", population, shape)).reshape(-1, shape[-1])
    medians = np.empty(len(rows))
    _fill_medians(rows, medians)
    return medians.reshape(shape[:-1])
