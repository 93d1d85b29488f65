"""The cohort-component step for many trajectories of one location at once.

Trajectories are the last axis, so every loop uses vector instructions. Counts are single precision:
good to about one part in a million after a century, and twice as fast. Each step leaves a *tally*
of counts by five-year age group. Tallies add up over countries, trajectory by trajectory.
"""

import numpy as np

from prospects.arrays import FEMALE, FIRST_FERTILE_AGE, MALE, N_FERTILE_AGES, OPEN_AGE, Singles
from prospects.jit import fast_kernel

N_GROUPS = OPEN_AGE // 5  # The last is 125+.
N_MOTHER_GROUPS = N_FERTILE_AGES // 5

# The rows of a tally. Each block of two sexes has women first.
PEOPLE = 0  # on 1 January, by sex and age group
DYING = PEOPLE + 2 * N_GROUPS  # those of them who die in the year
NEWBORN = DYING + 2 * N_GROUPS  # by sex
NEWBORN_DYING = NEWBORN + 2
INFANTS = NEWBORN_DYING + 2  # aged 0 on 1 January; also counted in PEOPLE and DYING
INFANTS_DYING = INFANTS + 2
BIRTHS = INFANTS_DYING + 2  # by the mother's age group
WOMAN_YEARS = BIRTHS + N_MOTHER_GROUPS  # likewise
N_TALLIES = WOMAN_YEARS + N_MOTHER_GROUPS

_ZERO, _HALF, _ONE = np.float32(0), np.float32(0.5), np.float32(1)


@fast_kernel
def _fill_dying(curve: Singles, position: Singles, people: Singles, dying: Singles) -> None:
    c0, c1, c2, c3, c4, c5, c6 = (
        curve[0],
        curve[1],
        curve[2],
        curve[3],
        curve[4],
        curve[5],
        curve[6],
    )
    for path in range(people.size):
        z = position[path]
        risk = c0 + z * (c1 + z * (c2 + z * (c3 + z * (c4 + z * (c5 + z * c6)))))
        dying[path] = people[path] * min(max(risk, _ZERO), _ONE)


@fast_kernel
def advance_paths(
    population: Singles,
    curves: Singles,
    position: Singles,
    asfr: Singles,
    srb: float,
    migration: Singles,
    tally: Singles,
    total: Singles,
) -> None:
    """Carry `population` to the next 1 January, in place, and write the year's `tally`.

    Parameters
    ----------
    population : shape (2, n_ages, n_paths)
    curves, position : shapes (2, n_ages, 7) and (2, n_paths), from `SurvivalCurves`
    asfr : shape (45, n_paths), births per woman-year
    migration : shape (2, n_ages), at the end of the year; trimmed to what each cohort holds
    tally : shape (N_TALLIES, n_paths)
    total : shape (n_paths,), set to the new population's size
    """
    n_paths = population.shape[2]
    dying = np.empty(n_paths, dtype=np.float32)
    tally[:] = _ZERO
    total[:] = _ZERO
    for sex in range(2):
        for path in range(n_paths):
            population[sex, OPEN_AGE - 1, path] += population[sex, OPEN_AGE, path]
        for age in range(OPEN_AGE, 0, -1):
            cohort, reached = population[sex, age - 1], population[sex, age]
            _fill_dying(curves[sex, age], position[sex], cohort, dying)
            mother = age - FIRST_FERTILE_AGE
            if sex == FEMALE and 0 <= mother < N_FERTILE_AGES:
                rate, births = asfr[mother], tally[BIRTHS + mother // 5]
                woman_years = tally[WOMAN_YEARS + mother // 5]
                for path in range(n_paths):
                    exposure = _HALF * (reached[path] + cohort[path] - dying[path])
                    births[path] += rate[path] * exposure
                    woman_years[path] += exposure
            group = sex * N_GROUPS + (age - 1) // 5
            people, deaths, migrants = (
                tally[PEOPLE + group],
                tally[DYING + group],
                migration[sex, age],
            )
            for path in range(n_paths):
                present, dead = cohort[path], dying[path]
                people[path] += present
                deaths[path] += dead
                reached[path] = closing = max(present - dead + migrants, _ZERO)
                total[path] += closing
        for path in range(n_paths):
            tally[INFANTS + sex, path] = population[sex, 0, path]
            tally[INFANTS_DYING + sex, path] = dying[path]

    for sex in range(2):
        share = np.float32((srb if sex == MALE else 1.0) / (1.0 + srb))
        newborn, dead_infants = tally[NEWBORN + sex], tally[NEWBORN_DYING + sex]
        for group in range(N_MOTHER_GROUPS):
            births = tally[BIRTHS + group]
            for path in range(n_paths):
                newborn[path] += share * births[path]
        _fill_dying(curves[sex, 0], position[sex], newborn, dead_infants)
        infants, migrants = population[sex, 0], migration[sex, 0]
        for path in range(n_paths):
            infants[path] = max(newborn[path] - dead_infants[path] + migrants, _ZERO)
            total[path] += infants[path]
