"""Life tables by single year of age (Preston, Heuveline and Guillot 2001, chapter 3)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from prospects.arrays import BOTH, FEMALE, MALE, RADIX, Floats, Ints
from prospects.errors import InputError
from prospects.jit import kernel

ANDREEV_KINGKADE, COALE_DEMENY = 0, 1
A0_RULES = {"ak": ANDREEV_KINGKADE, "cd": COALE_DEMENY}

# Weighs the sexes' rules for a0 in a table of both sexes.
_BOYS_PER_GIRL = 1.05


@kernel
def _one_sex_a0(m0: float, sex: int, rule: int) -> float:
    if rule == ANDREEV_KINGKADE:
        if sex == MALE:
            if m0 < 0.023:
                return 0.14929 - 1.99545 * m0
            return 0.02832 + 3.26021 * m0 if m0 < 0.08307 else 0.29915
        if m0 < 0.01724:
            return 0.14903 - 2.05527 * m0
        return 0.04667 + 3.88089 * m0 if m0 < 0.06891 else 0.31411
    alpha, beta, ceiling = (0.0425, 2.875, 0.33) if sex == MALE else (0.05, 3.0, 0.35)
    linear = 1.0 + (1.0 - alpha) * m0
    discriminant = linear * linear - 4.0 * beta * m0 * m0
    if discriminant < 0.0:
        return ceiling
    q0 = 2.0 * m0 / (linear + np.sqrt(discriminant))
    return alpha + beta * q0 if q0 <= 0.1 else ceiling


@kernel
def infant_a0(m0: float, sex: int, rule: int) -> float:
    """Years lived by those who die in their first year, given its death rate.

    `rule` is ANDREEV_KINGKADE (2015) or COALE_DEMENY (West); `sex` is FEMALE, MALE or BOTH.
    """
    if sex != BOTH:
        return _one_sex_a0(m0, sex, rule)
    boys = _BOYS_PER_GIRL * _one_sex_a0(m0, MALE, rule)
    return (boys + _one_sex_a0(m0, FEMALE, rule)) / (1.0 + _BOYS_PER_GIRL)


@kernel
def death_probability(mx: float, ax: float) -> float:
    """Probability of dying within one year; constant hazard where the usual form reaches 1."""
    qx = mx / (1.0 + (1.0 - ax) * mx)
    return qx if qx < 1.0 else 1.0 - np.exp(-mx)


@kernel
def fill_survivors(mx: Floats, a0: float, lx: Floats, person_years: Floats) -> None:
    """Write one table's survivors and person-years, for a radix of 1.

    All arrays have shape (n_ages,). The last age is open, and its rate must be positive.
    """
    last = mx.size - 1
    alive = 1.0
    for age in range(last):
        ax = a0 if age == 0 else 0.5
        deaths = alive * death_probability(mx[age], ax)
        lx[age] = alive
        alive -= deaths
        person_years[age] = alive + ax * deaths
    lx[last] = alive
    person_years[last] = alive / mx[last]


@kernel
def expectancy_at_birth(mx: Floats, sex: int, rule: int) -> float:
    """Life expectancy of one schedule of shape (n_ages,), without building the table."""
    a0 = infant_a0(mx[0], sex, rule)
    q0 = death_probability(mx[0], a0)
    alive = 1.0 - q0
    years = alive + a0 * q0
    for age in range(1, mx.size - 1):
        deaths = alive * death_probability(mx[age], 0.5)
        alive -= deaths
        years += alive + 0.5 * deaths
    return years + alive / mx[-1]


@kernel
def fill_survival_ratios(person_years: Floats, survival: Floats) -> None:
    """Write survival ratios, indexed by the age reached, from person-years of radix 1."""
    last = person_years.size - 1
    survival[0] = person_years[0]
    for age in range(1, last + 1):
        before = person_years[age - 1] + (person_years[last] if age == last else 0.0)
        survival[age] = person_years[age] / before if before > 0.0 else 0.0


@kernel
def _fill_a0(m0: Floats, sex: Ints, rule: Ints, a0: Floats) -> None:
    for row in range(m0.size):
        a0[row] = infant_a0(m0[row], sex[row], rule[row])


@kernel
def _fill_tables(mx: Floats, a0: Floats, columns: Floats) -> None:
    """Write ax, qx, lx, Lx, Sx and ex of each row of `mx` into `columns[0]` to `columns[5]`."""
    last = mx.shape[1] - 1
    for row in range(mx.shape[0]):
        ax, qx, lx = columns[0, row], columns[1, row], columns[2, row]
        person_years, survival, ex = columns[3, row], columns[4, row], columns[5, row]
        fill_survivors(mx[row], a0[row], lx, person_years)
        fill_survival_ratios(person_years, survival)
        qx[last] = 1.0
        ax[last] = ex[last] = 1.0 / mx[row, last]
        for age in range(last - 1, -1, -1):
            ax[age] = a0[row] if age == 0 else 0.5
            qx[age] = death_probability(mx[row, age], ax[age])
            # Backwards, so that ex stays finite where the survivors have underflowed to 0.
            ex[age] = qx[age] * ax[age] + (1.0 - qx[age]) * (1.0 + ex[age + 1])
        for age in range(last + 1):
            lx[age] *= RADIX
            person_years[age] *= RADIX


@dataclass(frozen=True)
class LifeTable:
    """Life table columns with age as the last axis, an open last age and a radix of 100,000."""

    mx: Floats
    ax: Floats
    qx: Floats
    lx: Floats
    Lx: Floats
    Sx: Floats
    ex: Floats

    @property
    def dx(self) -> Floats:
        return self.lx * self.qx

    @property
    def Tx(self) -> Floats:
        return self.lx * self.ex

    def cut(self, open_age: int) -> "LifeTable":
        """The same single-age tables with everyone from `open_age` on in one open group."""
        mx, ax, qx, lx, person_years, survival, ex = (
            column[..., : open_age + 1].copy()
            for column in (self.mx, self.ax, self.qx, self.lx, self.Lx, self.Sx, self.ex)
        )
        person_years[..., -1] = lx[..., -1] * ex[..., -1]
        before = person_years[..., -2:].sum(axis=-1)
        survival[..., -1] = person_years[..., -1] / np.where(before > 0, before, 1.0)
        mx[..., -1], ax[..., -1], qx[..., -1] = 1.0 / ex[..., -1], ex[..., -1], 1.0
        return LifeTable(mx, ax, qx, lx, person_years, survival, ex)


def a0_by_rule(m0: ArrayLike, sex: ArrayLike, rule: ArrayLike = ANDREEV_KINGKADE) -> Floats:
    """`infant_a0` for arrays, which broadcast against each other."""
    rates, sexes, rules = np.broadcast_arrays(m0, sex, rule)
    a0 = np.empty(rates.size)
    _fill_a0(
        rates.astype(np.float64).ravel(),
        sexes.astype(np.int64).ravel(),
        rules.astype(np.int64).ravel(),
        a0,
    )
    return a0.reshape(rates.shape)


def life_table(
    mx: ArrayLike, sex: ArrayLike, rule: ArrayLike = ANDREEV_KINGKADE, a0: ArrayLike | None = None
) -> LifeTable:
    """Complete life tables from death rates of shape (..., n_ages), per person-year.

    `sex` and `rule` broadcast over the leading axes. `a0` replaces the rule, as regions need.
    The open group lives 1/m years.
    """
    rates = np.array(mx, dtype=np.float64, order="C")
    check_death_rates(rates)
    infant = a0_by_rule(rates[..., 0], sex, rule) if a0 is None else np.asarray(a0, np.float64)
    rows = rates.reshape(-1, rates.shape[-1])
    columns = np.empty((6, *rows.shape))
    _fill_tables(rows, np.broadcast_to(infant, rates.shape[:-1]).flatten(), columns)
    return LifeTable(rates, *columns.reshape(6, *rates.shape))


def check_death_rates(mx: Floats) -> None:
    """Reject rates that are missing, infinite or negative, or zero in the open group."""
    if mx.ndim == 0 or mx.shape[-1] < 2:
        raise InputError("a life table needs death rates for at least two ages")
    if mx.size == 0 or (mx.min() >= 0 and mx.max() < np.inf and mx[..., -1].min() > 0):
        return
    bad = ~np.isfinite(mx) | (mx < 0)
    bad[..., -1] |= mx[..., -1] == 0
    *table, age = (int(index) for index in np.argwhere(bad)[0])
    where = f" of table {tuple(table)}" if table else ""
    raise InputError(
        f"the death rate at age {age}{where} is {mx[*table, age]}: rates must be finite and "
        "not negative, and positive in the open group"
    )
