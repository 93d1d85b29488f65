"""One step of the cohort-component method (Preston, Heuveline and Guillot 2001, chapter 6).

Populations, survival ratios and migration have shape (2, n_ages), and the last age group is open.
A survival ratio is indexed by the group that it leads into; the first applies to the newborn.
The kernels serve any width of age group, since they take `fertility` (n_ages,) as births per
woman over the whole step: the annual rate times the width.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from prospects.arrays import FEMALE, MALE, Floats
from prospects.ccmpp.checks import check_choice, checked, for_kernel
from prospects.errors import InputError
from prospects.jit import kernel
from prospects.lifetable.complete import death_probability

TIMINGS = ("end", "even")


@kernel
def age_cohorts(population: Floats, survival: Floats, out: Floats) -> None:
    """Write the survivors of everyone already born. The first group of `out` is left alone."""
    last = population.shape[1] - 1
    for sex in range(2):
        for age in range(1, last):
            out[sex, age] = population[sex, age - 1] * survival[sex, age]
        out[sex, last] = (population[sex, last - 1] + population[sex, last]) * survival[sex, last]


@kernel
def share_of_births(srb: float, sex: int) -> float:
    """The share of births that are of one sex, given boys per girl."""
    return (srb if sex == MALE else 1.0) / (1.0 + srb)


@kernel
def survive(
    population: Floats, survival: Floats, fertility: Floats, srb: float, out: Floats
) -> None:
    """Write a closed population one step later into `out`, which must be another array."""
    age_cohorts(population, survival, out)
    births = 0.0
    for age in range(1, fertility.size - 1):
        births += fertility[age] * 0.5 * (population[FEMALE, age] + out[FEMALE, age])
    for sex in range(2):
        out[sex, 0] = births * share_of_births(srb, sex) * survival[sex, 0]


@kernel
def fill_step(
    opening: Floats,
    survival: Floats,
    fertility: Floats,
    srb: float,
    migration: Floats,
    is_even: bool,
    at_risk: Floats,
    closing: Floats,
    births: Floats,
    births_by_sex: Floats,
    deaths_cohort: Floats,
    applied: Floats,
) -> None:
    """Write one step with migration into the last six arrays.

    Migrants move at the end of the step, or half at each end if `is_even`. Each time, emigration
    is trimmed to the people then in the group, and `applied` is the net migration that took place.
    `at_risk` is the opening population with the migrants of the start. `births` (n_ages,) is by
    mother's age, and `deaths_cohort` by the group that would have been reached.
    """
    last = opening.shape[1] - 1
    early = 0.5 if is_even else 0.0
    for sex in range(2):
        for age in range(last + 1):
            applied[sex, age] = max(early * migration[sex, age], -opening[sex, age])
            at_risk[sex, age] = opening[sex, age] + applied[sex, age]
    age_cohorts(at_risk, survival, closing)

    all_births = births[0] = births[last] = 0.0
    for age in range(1, last):
        # Migrants who all move at the end of the step bear no children in it.
        women_at_end = max(closing[FEMALE, age] + early * migration[FEMALE, age], 0.0)
        births[age] = fertility[age] * 0.5 * (at_risk[FEMALE, age] + women_at_end)
        all_births += births[age]

    for sex in range(2):
        births_by_sex[sex] = all_births * share_of_births(srb, sex)
        closing[sex, 0] = births_by_sex[sex] * survival[sex, 0]
        deaths_cohort[sex, 0] = births_by_sex[sex] - closing[sex, 0]
        for age in range(1, last):
            deaths_cohort[sex, age] = at_risk[sex, age - 1] - closing[sex, age]
        deaths_cohort[sex, last] = at_risk[sex, last - 1] + at_risk[sex, last] - closing[sex, last]
        for age in range(last + 1):
            late = max((1.0 - early) * migration[sex, age], -closing[sex, age])
            closing[sex, age] += late
            applied[sex, age] += late


@kernel
def fill_survival(mx: Floats, a0: float, survival: Floats) -> None:
    """Write the life table's survival ratios for one sex by single age, shape (n_ages,).

    Each comes from two adjacent rates, so it is defined even past an age that nobody survives.
    """
    last = mx.size - 1
    reaching_birthday = 1.0
    for age in range(last):
        qx = death_probability(mx[age], a0 if age == 0 else 0.5)
        years_lived = 1.0 - (1.0 - a0 if age == 0 else 0.5) * qx
        survival[age] = reaching_birthday * years_lived
        reaching_birthday = (1.0 - qx) / years_lived
    survival[last] = reaching_birthday / (reaching_birthday + mx[last])


@kernel
def fill_deaths_by_age(
    at_risk: Floats,
    newborn: float,
    survival: Floats,
    mx: Floats,
    a0: float,
    deaths: Floats,
    exposure: Floats,
) -> None:
    """Write one sex's deaths by single age at death, and its person-years, shape (n_ages,).

    Each cohort's deaths divide at its birthday as the life table's do. Those at age x then come to
    (d/L)·(a·P + (1 - a)·P'), where P and P' are the people of that age at the start and the
    survivors at the end. The bracket is the exposure, which so needs no division by a rate of 0.
    """
    last = mx.size - 1
    oldest_deaths = (at_risk[last - 1] + at_risk[last]) * (1.0 - survival[last])
    for age in range(last):
        ax = a0 if age == 0 else 0.5
        qx = death_probability(mx[age], ax)
        table_rate = qx / (1.0 - (1.0 - ax) * qx)
        # The last closed age survives as one cohort with the open group. In the life table, that
        # cohort's deaths equal the people of the last closed age, so they stand in for them.
        at_start = oldest_deaths if age == last - 1 else at_risk[age]
        at_end = (newborn if age == 0 else at_risk[age - 1]) * survival[age]
        exposure[age] = ax * at_start + (1.0 - ax) * at_end
        deaths[age] = table_rate * exposure[age]
        if ax * mx[age] >= 1.0:
            # The table falls back on a constant hazard here, and its d/L is not the given rate.
            exposure[age] = deaths[age] / mx[age]
        if age == last - 1:
            deaths[last] = (1.0 - ax * table_rate) * oldest_deaths
            exposure[last] = deaths[last] / mx[last]


@dataclass(frozen=True)
class Step:
    """People at the end of one step, and its events. See `fill_step` for the shapes."""

    population: Floats
    births: Floats
    births_by_sex: Floats
    deaths_cohort: Floats
    migration: Floats


def advance(
    population: ArrayLike,
    survival: ArrayLike,
    asfr: ArrayLike,
    srb: float,
    migration: ArrayLike,
    step: int = 1,
    timing: str = "end",
) -> Step:
    """One step of `step` years from survival ratios, for age groups of that width.

    `asfr` (n_ages,) is per woman-year, and `migration` is the net number over the whole step.
    """
    check_choice("the timing of migration", timing, TIMINGS)
    shape = np.shape(population)
    if len(shape) != 2 or shape[0] != 2 or shape[1] < 2:
        raise InputError(f"population has shape {shape}, and needs two sexes and two ages or more")
    if step < 1:
        raise InputError(f"step is {step}, and must be at least one year")
    ratios, rates = checked("survival", survival, shape), checked("asfr", asfr, shape[1:])
    if ratios.max() > 1:
        raise InputError(f"a survival ratio is {ratios.max()}, and none may exceed 1")
    if rates[0] or rates[-1]:
        raise InputError("fertility must be zero in the first age group and in the open one")
    result = Step(
        np.empty(shape), np.empty(shape[1]), np.empty(2), np.empty(shape), np.empty(shape)
    )
    fill_step(
        for_kernel(checked("population", population, shape)),
        for_kernel(ratios),
        step * rates,
        float(checked("srb", srb, ())),
        for_kernel(checked("migration", migration, shape, signed=True)),
        timing == "even",
        np.empty(shape),
        result.population,
        result.births,
        result.births_by_sex,
        result.deaths_cohort,
        result.migration,
    )
    return result
