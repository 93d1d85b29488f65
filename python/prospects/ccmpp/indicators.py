"""Summary indicators and life tables, for any number of location-years at once."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from prospects.arrays import (
    BOTH,
    FEMALE,
    FERTILE,
    FIRST_FERTILE_AGE,
    MALE,
    N_FERTILE_AGES,
    PUBLISHED_OPEN_AGE,
    RADIX,
    SEXES,
    Floats,
)
from prospects.ccmpp.checks import checked_rules, for_kernel, shaped
from prospects.ccmpp.median import median_age, median_of
from prospects.ccmpp.reproduction import net_reproduction_rate
from prospects.errors import InputError
from prospects.jit import kernel
from prospects.lifetable.complete import ANDREEV_KINGKADE, a0_by_rule, death_probability

__all__ = ["Summary", "both_sexes_rates", "median_age", "median_of", "pooled_rates", "summarise"]

_EXPECTANCY_AGES = {"e0": 0, "e15": 15, "e65": 65}
_MORTALITY_SPANS = {
    "infant_mortality": (0, 1),
    "under_five_mortality": (0, 5),
    "adult_mortality": (15, 60),
}
_WORKING_AGE, _OLD_AGE = 15, 65


@dataclass(frozen=True)
class Summary:
    """Indicators by name, and what rebuilds the life tables of females, males and both sexes.

    The tables are cut at 100, or at the inputs' open age if that is lower.
    """

    indicators: dict[str, Floats]
    lx: Floats  # (..., 3, 101), radix 100,000
    a0: Floats  # (..., 3)
    open_ex: Floats  # (..., 3), life expectancy at the last age of lx


@kernel
def _fill_pooled_rates(deaths: Floats, exposure: Floats, mx: Floats) -> None:
    last = mx.shape[1] - 1
    for row in range(mx.shape[0]):
        rate = last_positive = np.nan
        for age in range(last + 1):
            if exposure[row, age] > 0.0:
                rate = deaths[row, age] / exposure[row, age]
                break
        for age in range(last + 1):
            if exposure[row, age] > 0.0:
                rate = deaths[row, age] / exposure[row, age]
            if rate > 0.0:
                last_positive = rate
            mx[row, age] = rate
        mx[row, last] = last_positive


def pooled_rates(deaths: ArrayLike, exposure: ArrayLike) -> Floats:
    """Death rates (..., n_ages) from the summed deaths and person-years of a group of locations.

    An age without exposure takes the rate of the nearest younger age that has some, else of the
    nearest older. An open group without deaths takes the nearest positive rate. NaN marks a rate
    that has no such age to come from.
    """
    shape = np.shape(deaths)
    if not shape or shape[-1] == 0:
        raise InputError("deaths must have an axis of ages")
    mx = np.empty(shape)
    _fill_pooled_rates(
        for_kernel(shaped("deaths", deaths, shape)).reshape(-1, shape[-1]),
        for_kernel(shaped("exposure", exposure, shape)).reshape(-1, shape[-1]),
        mx.reshape(-1, shape[-1]),
    )
    return mx


@kernel
def _fill_both_sexes(deaths: Floats, exposure: Floats, mx: Floats, both: Floats) -> None:
    last = both.shape[1] - 1
    for row in range(both.shape[0]):
        for age in range(last + 1):
            died = deaths[row, FEMALE, age] + deaths[row, MALE, age]
            lived = exposure[row, FEMALE, age] + exposure[row, MALE, age]
            if lived > 0.0 and (died > 0.0 or age < last):
                both[row, age] = died / lived
            else:
                both[row, age] = 0.5 * (mx[row, FEMALE, age] + mx[row, MALE, age])


def both_sexes_rates(deaths: Floats, exposure: Floats, mx: Floats) -> Floats:
    """Death rates (..., n_ages) from the two sexes' pooled deaths and exposure (..., 2, n_ages).

    The mean of the sexes' `mx` stands in where nobody is exposed, or nobody in the open group dies.
    """
    *rows, _, n_ages = mx.shape
    both = np.empty((*rows, n_ages))
    deaths, exposure, mx = (
        for_kernel(shaped(name, values, (*rows, 2, n_ages))).reshape(-1, 2, n_ages)
        for name, values in (("deaths", deaths), ("exposure", exposure), ("mx", mx))
    )
    _fill_both_sexes(deaths, exposure, mx, both.reshape(-1, n_ages))
    return both


@kernel
def _fill_tables(mx: Floats, both: Floats, a0: Floats, lx: Floats, ex: Floats) -> None:
    """Write `lx` and `ex` (n_rows, 3, n_published) of tables that run to the full open age."""
    last, n_published = both.shape[1] - 1, lx.shape[2]
    qx = np.empty(last)
    for row in range(both.shape[0]):
        for sex in range(3):
            rates = both[row] if sex == BOTH else mx[row, sex]
            qx[0] = death_probability(rates[0], a0[row, sex])
            for age in range(1, last):
                qx[age] = death_probability(rates[age], 0.5)
            alive = lx[row, sex, 0] = RADIX
            for age in range(1, n_published):
                alive *= 1.0 - qx[age - 1]
                lx[row, sex, age] = alive
            years = ex[row, sex, n_published - 1] = 1.0 / rates[last]
            for age in range(last - 1, -1, -1):
                lived = 1.0 - (1.0 - a0[row, sex] if age == 0 else 0.5) * qx[age]
                years = lived + (1.0 - qx[age]) * years
                if age < n_published:
                    ex[row, sex, age] = years


def summarise(
    population: ArrayLike,
    deaths: ArrayLike,
    exposure: ArrayLike,
    migration: ArrayLike,
    births: ArrayLike,
    births_by_sex: ArrayLike,
    asfr: ArrayLike,
    mx: ArrayLike,
    a0: ArrayLike,
    rule: ArrayLike = ANDREEV_KINGKADE,
    *,
    srb: ArrayLike,
) -> Summary:
    """Indicators of location-years, which may have any leading shape.

    `population` (1 January), `deaths`, `exposure`, `migration` and `mx` have shape
    (..., 2, n_ages); `births` and `asfr` (..., 45); `births_by_sex` and `a0` (..., 2); `srb` (...).
    Nothing is rounded, crude rates are per person-year, and whatever is undefined is NaN.

    a0 is a mean age at death, so that of both sexes is theirs weighted by infant deaths. `rule`
    supplies it where no infant dies.
    """
    shape = np.shape(population)
    if len(shape) < 2 or shape[-2] != 2 or shape[-1] < 2:
        raise InputError(f"population has shape {shape}, and must have shape (..., 2, ages)")
    rows = shape[:-2]
    deaths, exposure = shaped("deaths", deaths, shape), shaped("exposure", exposure, shape)
    births = shaped("births", births, (*rows, N_FERTILE_AGES))
    asfr = shaped("asfr", asfr, (*rows, N_FERTILE_AGES))
    mx, a0, srb = shaped("mx", mx, shape), shaped("a0", a0, (*rows, 2)), shaped("srb", srb, rows)
    if (mx < 0).any() or (mx[..., -1] == 0).any():
        raise InputError("death rates must not be negative, and must be positive in the open group")

    both = both_sexes_rates(deaths, exposure, mx)
    infants = deaths[..., 0].sum(axis=-1)
    both_a0 = np.where(
        infants > 0,
        _ratio((a0 * deaths[..., 0]).sum(axis=-1), infants),
        a0_by_rule(both[..., 0], BOTH, checked_rules(rule, rows)),
    )
    all_a0 = np.concatenate([a0, both_a0[..., None]], axis=-1)
    lx, ex = _life_tables(mx, both, all_a0)

    indicators = _stocks(shaped("population", population, shape))
    indicators |= _flows(
        births=shaped("births_by_sex", births_by_sex, (*rows, 2)).sum(axis=-1),
        deaths=deaths.sum(axis=(-2, -1)),
        migration=shaped("migration", migration, shape).sum(axis=(-2, -1)),
        exposure=exposure.sum(axis=(-2, -1)),
    )
    indicators |= _fertility(asfr, srb, births, exposure[..., FEMALE, FERTILE])
    indicators["nrr"] = net_reproduction_rate(asfr, srb, mx[..., FEMALE, :], a0[..., FEMALE])
    indicators |= _mortality(lx, ex)
    return Summary(indicators, lx, all_a0, ex[..., -1].copy())


def _life_tables(mx: Floats, both: Floats, a0: Floats) -> tuple[Floats, Floats]:
    n_ages = mx.shape[-1]
    n_published = min(n_ages, PUBLISHED_OPEN_AGE + 1)
    lx, ex = np.empty((*a0.shape, n_published)), np.empty((*a0.shape, n_published))
    _fill_tables(
        for_kernel(mx).reshape(-1, 2, n_ages),
        both.reshape(-1, n_ages),
        for_kernel(a0).reshape(-1, 3),
        lx.reshape(-1, 3, n_published),
        ex.reshape(-1, 3, n_published),
    )
    return lx, ex


def _stocks(population: Floats) -> dict[str, Floats]:
    by_sex = population.sum(axis=-1)
    by_age = population[..., FEMALE, :] + population[..., MALE, :]
    children = by_age[..., :_WORKING_AGE].sum(axis=-1)
    old = by_age[..., _OLD_AGE:].sum(axis=-1)
    working = by_age[..., _WORKING_AGE:_OLD_AGE].sum(axis=-1)
    if by_age.shape[-1] <= _OLD_AGE:
        working = np.full_like(working, np.nan)
    return {
        "population_1_january": by_sex.sum(axis=-1),
        "population_female": by_sex[..., FEMALE].copy(),
        "population_male": by_sex[..., MALE].copy(),
        "median_age": median_age(by_age),
        "sex_ratio": 100 * _ratio(by_sex[..., MALE], by_sex[..., FEMALE]),
        "child_dependency_ratio": 100 * _ratio(children, working),
        "old_age_dependency_ratio": 100 * _ratio(old, working),
        "total_dependency_ratio": 100 * _ratio(children + old, working),
    }


def _flows(
    births: Floats, deaths: Floats, migration: Floats, exposure: Floats
) -> dict[str, Floats]:
    return {
        "births": births,
        "deaths": deaths,
        "net_migration": migration,
        "exposure": exposure,
        "crude_birth_rate": _ratio(births, exposure),
        "crude_death_rate": _ratio(deaths, exposure),
        "net_migration_rate": _ratio(migration, exposure),
        "natural_change_rate": _ratio(births - deaths, exposure),
    }


def _fertility(asfr: Floats, srb: Floats, births: Floats, woman_years: Floats) -> dict[str, Floats]:
    tfr = asfr.sum(axis=-1)
    mid_ages = FIRST_FERTILE_AGE + 0.5 + np.arange(N_FERTILE_AGES)
    indicators = {
        "tfr": tfr,
        "grr": tfr / (1.0 + srb),
        "srb": srb.copy(),
        "mean_age_at_childbearing": _ratio((asfr * mid_ages).sum(axis=-1), tfr),
    }
    for age in (10, 15):
        group = slice(age - FIRST_FERTILE_AGE, age - FIRST_FERTILE_AGE + 5)
        indicators[f"birth_rate_{age}_{age + 4}"] = _ratio(
            births[..., group].sum(axis=-1), woman_years[..., group].sum(axis=-1)
        )
    return indicators


def _mortality(lx: Floats, ex: Floats) -> dict[str, Floats]:
    by_sex = {name: _at_age(ex, age) for name, age in _EXPECTANCY_AGES.items()}
    for name, (start, end) in _MORTALITY_SPANS.items():
        by_sex[name] = 1.0 - _ratio(_at_age(lx, end), _at_age(lx, start))
    return {
        f"{name}_{sex}": values[..., index].copy()
        for name, values in by_sex.items()
        for index, sex in enumerate((*SEXES, "both"))
    }


def _at_age(column: Floats, age: int) -> Floats:
    return column[..., age] if age < column.shape[-1] else np.full(column.shape[:-1], np.nan)


def _ratio(numerator: Floats, denominator: Floats) -> Floats:
    return numerator / np.where(denominator > 0, denominator, np.nan)
