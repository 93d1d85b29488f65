"""Life tables for ages 0, 1-4, 5-9 and so on (Preston, Heuveline and Guillot 2001, chapter 3).

Their survival ratios look forward: the first row is survival from birth into ages 0-4, the second
from 0-4 into 5-9, the last closed row leads into the open group, and the open row is 0.
"""

import numpy as np
from numpy.typing import ArrayLike

from prospects.arrays import FEMALE, MALE, RADIX, Floats
from prospects.errors import InputError
from prospects.lifetable.complete import (
    ANDREEV_KINGKADE,
    LifeTable,
    a0_by_rule,
    check_death_rates,
)
from prospects.lifetable.groups import abridged_ages, checked_groups
from prospects.lifetable.old_age import Extension, extend_to_130

UN, MIDPOINT = "un", "midpoint"

_FEWEST_GROUPS = 4
_MOST_ROUNDS = 500


def abridged_table(
    mx: ArrayLike, sex: ArrayLike, ax_rule: str = UN, rule: ArrayLike = ANDREEV_KINGKADE
) -> LifeTable:
    """Abridged tables from rates of shape (..., n_groups). The open group lives 1/m years.

    `ax_rule` is UN (Greville 1977) or MIDPOINT, and `rule` is the rule for a0. To replace the open
    rate by a fitted law, pass the rates through `old_age.extend_to_130`, then `abridge` the table.
    """
    rates = np.array(mx, dtype=np.float64, order="C", ndmin=1)
    _check_groups(rates)
    ages, rates = checked_groups(abridged_ages(rates.shape[-1]), rates)
    check_death_rates(rates)
    widths = np.diff(ages)
    closed = rates[..., :-1]
    ax = _years_lived(rates, sex, ax_rule, rule)
    qx = widths * closed / (1.0 + (widths - ax) * closed)
    qx = np.where(qx < 1.0, qx, -np.expm1(-widths * closed))

    open_years = 1.0 / rates[..., -1:]
    lived = np.concatenate([widths * (1.0 - qx) + ax * qx, open_years], axis=-1)
    ex = lived.copy()
    for group in range(widths.size - 1, -1, -1):
        ex[..., group] += (1.0 - qx[..., group]) * ex[..., group + 1]
    ones = np.ones_like(open_years)
    lx = RADIX * np.concatenate([ones, np.cumprod(1.0 - qx, axis=-1)], axis=-1)
    ax, qx = np.concatenate([ax, open_years], axis=-1), np.concatenate([qx, ones], axis=-1)
    return LifeTable(rates, ax, qx, lx, lx * lived, _survival_ratios(lx * lived), ex)


def rates_from_probabilities(
    qx: ArrayLike, sex: ArrayLike, ax_rule: str = UN, rule: ArrayLike = ANDREEV_KINGKADE
) -> Extension:
    """The abridged rates, to 130, whose table has the probabilities `qx` (..., n_groups).

    The open group's probability says nothing, so its rates come from `extend_to_130`.
    """
    probabilities = np.array(qx, dtype=np.float64, ndmin=1)
    _check_groups(probabilities)
    ages = abridged_ages(probabilities.shape[-1])
    closed, widths = probabilities[..., :-1], np.diff(ages)
    bad = ~((closed >= 0) & (closed < 1))
    if bad.any():
        *table, group = (int(index) for index in np.argwhere(bad)[0])
        where = f" of table {tuple(table)}" if table else ""
        raise InputError(
            f"the probability of dying at age {ages[group]}{where} is {closed[*table, group]}: "
            "it must be at least 0 and below 1"
        )
    rates = np.full(probabilities.shape, np.nan)
    ax = np.broadcast_to(widths / 2.0, closed.shape)
    # The rule for ax has jumps, and a probability that falls in one keeps the last round's rate.
    for _ in range(_MOST_ROUNDS):
        rates[..., :-1] = closed / (widths - (widths - ax) * closed)
        extension = extend_to_130(rates, ages)
        previous, ax = ax, _years_lived(extension.mx, sex, ax_rule, rule)[..., : widths.size]
        if np.allclose(ax, previous, rtol=0.0, atol=1e-9):
            break
    return extension


def abridge(table: LifeTable, open_age: int | None = None, is_complete: bool = True) -> LifeTable:
    """Group a complete table, keeping its survivors and life expectancies at the abridged ages.

    With `is_complete=False` the table is abridged already, and only its open age is lowered.
    """
    n = table.mx.shape[-1]
    given = np.arange(n) if is_complete else abridged_ages(n)
    last = int(given[-1]) // 5 * 5 if open_age is None else open_age
    if last % 5 or not 10 <= last <= given[-1]:
        raise InputError(
            f"cannot abridge to an open age of {last}: it must be a multiple of 5, from 10 to the "
            f"table's own open age of {given[-1]}"
        )
    ages = abridged_ages(last // 5 + 2)
    rows, widths = np.searchsorted(given, ages), np.diff(ages)
    lx, ex = table.lx[..., rows], table.ex[..., rows]
    deaths = np.add.reduceat(table.dx, rows, axis=-1)
    person_years = np.add.reduceat(table.Lx, rows, axis=-1)
    # Summing the years lived by the dying, not subtracting survivors' years, keeps small d exact.
    waited = given - ages[np.searchsorted(ages, given, side="right") - 1]
    lived = np.add.reduceat(table.dx * (waited + table.ax), rows, axis=-1)
    ax = _ratio(lived, deaths, np.append(widths / 2.0, 0.0))
    qx = np.minimum(_ratio(deaths, lx, 1.0), 1.0)
    mx = _ratio(deaths, person_years, table.mx[..., rows])
    mx[..., -1], ax[..., -1], qx[..., -1] = 1.0 / ex[..., -1], ex[..., -1], 1.0
    return LifeTable(mx, ax, qx, lx, person_years, _survival_ratios(person_years), ex)


def _check_groups(values: Floats) -> None:
    if values.shape[-1] < _FEWEST_GROUPS:
        raise InputError(
            f"an abridged table needs ages 0, 1, 5 and 10 at least, not {values.shape[-1]} groups"
        )


def _years_lived(mx: Floats, sex: ArrayLike, ax_rule: str, rule: ArrayLike) -> Floats:
    """ax of the closed groups."""
    if ax_rule not in (UN, MIDPOINT):
        raise InputError(f"unknown rule for ax {ax_rule!r}: choose {UN} or {MIDPOINT}")
    m0 = mx[..., 0]
    ax = np.full(mx[..., :-1].shape, 2.5)
    ax[..., 0] = a0 = a0_by_rule(m0, sex, rule)
    q0 = m0 / (1.0 + (1.0 - a0) * m0)
    # Coale and Demeny's West rule for ages 1-4.
    boys = np.where(q0 > 0.1, 1.352, 1.653 - 3.013 * q0)
    girls = np.where(q0 > 0.1, 1.361, 1.524 - 1.627 * q0)
    ax[..., 1] = np.where(
        np.equal(sex, MALE), boys, np.where(np.equal(sex, FEMALE), girls, (boys + girls) / 2)
    )
    if ax_rule == UN:
        ax[..., 2:] = _greville(mx)
    return ax


def _greville(mx: Floats) -> Floats:
    """ax of the closed groups from age 5, given the slope of log mortality across each."""
    before, rates, after = mx[..., 1:-2], mx[..., 2:-1], mx[..., 3:]
    years_apart = np.full(rates.shape[-1], 10.0)
    years_apart[0] = 9.5
    has_slope = (before > 0) & (after > 0)
    rise = np.log(np.where(has_slope, after, 1.0)) - np.log(np.where(has_slope, before, 1.0))
    ax = 2.5 - 25.0 / 12.0 * (rates - rise / years_apart)
    is_wild = (ax < 2.0) | (ax > 3.0)
    is_wild[..., 0] = (ax[..., 0] <= 0.0) | (ax[..., 0] >= 5.0)
    hazard = np.maximum(rates, 1e-6)  # Below this the next line is 2.5 lost in rounding.
    return np.where(is_wild, 5.0 + 1.0 / hazard + 5.0 / np.expm1(-5.0 * hazard), ax)


def _survival_ratios(person_years: Floats) -> Floats:
    under_five = person_years[..., :2].sum(axis=-1, keepdims=True)
    births = np.full_like(under_five, 5.0 * RADIX)
    leaving = np.concatenate([births, under_five, person_years[..., 2:-1]], axis=-1)
    leaving[..., -1] += person_years[..., -1]
    reached = np.concatenate([under_five, person_years[..., 2:]], axis=-1)
    return np.concatenate([_ratio(reached, leaving, 0.0), np.zeros_like(births)], axis=-1)


def _ratio(numerator: Floats, denominator: Floats, if_empty: ArrayLike) -> Floats:
    is_empty = denominator <= 0
    return np.where(is_empty, if_empty, numerator / np.where(is_empty, 1.0, denominator))
