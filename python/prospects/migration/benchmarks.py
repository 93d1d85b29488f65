"""Project and adjust: the net migration that carries a population through its benchmarks.

WPP 2022 methodology, I.A step 4 and I.E.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from prospects.arrays import FERTILE, Floats, Ints
from prospects.ccmpp.step import survive
from prospects.jit import kernel

# Early rounds smooth the residual over age, so that cohorts do not step at the groups' limits.
_SMOOTHED_ROUNDS, _PLAIN_ROUNDS = 6, 6


@dataclass(frozen=True)
class Benchmark:
    """A population to meet. Times are years since the start of the reconstruction."""

    time: float
    nearest_january: int
    group: Ints  # (2, n_ages): the age group that holds each single age
    counts: Floats  # (2, n_ages): people by group, padded with zeros


@dataclass(frozen=True)
class Fit:
    """Net migration (n_years, 2, n_ages), and the total population at the end of each year."""

    migration: Floats
    population: Floats


def fit_migration(
    base: Floats,
    survival: Floats,
    asfr: Floats,
    srb: Floats,
    first_guess: Floats,
    reported: Floats,
    benchmarks: Sequence[Benchmark],
    tolerance: float,
) -> Fit:
    """Adjust migration from one benchmark to the next, in order of time.

    `survival` and `first_guess` have shape (n_years, 2, n_ages), and `asfr` (n_years, 45).
    `reported` (n_years,) holds net totals, NaN where there is none. They are kept as long as the
    total population stays within the share `tolerance` of each benchmark; then only the ages of
    the migrants come from the benchmarks. Years after the last benchmark keep the first guess.
    """
    n_years = len(srb)
    fertility = np.zeros((n_years, base.shape[-1]))
    fertility[:, FERTILE] = asfr
    migration = first_guess.copy()
    path = np.empty((n_years + 1, *base.shape))
    path[0] = base
    first = 0
    for benchmark in benchmarks:
        last = benchmark.nearest_january
        rates = (survival, fertility, srb)
        _meet(
            path, *rates, migration, first, last, benchmark.time, benchmark.group, benchmark.counts
        )
        _keep_totals(
            migration[first:last], path[first + 1 : last + 1], reported[first:last], tolerance
        )
        _run(path, *rates, migration, first, last)
        first = last
    _run(path, survival, fertility, srb, migration, first, n_years)
    return Fit(migration, path[1:].sum(axis=(1, 2)))


def _keep_totals(migration: Floats, population: Floats, reported: Floats, tolerance: float) -> None:
    """Bring each year's total back to the reported one, with people of all ages alike."""
    is_reported = ~np.isnan(reported)
    if not is_reported.any():
        return
    change = np.where(is_reported, reported - migration.sum(axis=(1, 2)), 0.0)
    sizes = population.sum(axis=(1, 2))
    if is_reported.all():
        allowed = tolerance * sizes[-1]
        change -= (change.sum() - np.clip(change.sum(), -allowed, allowed)) / len(change)
    else:
        change[~is_reported] = -change.sum() / (~is_reported).sum()
    migration += population * (change / np.where(sizes > 0, sizes, np.inf))[:, None, None]


@kernel
def _run(
    path: Floats,
    survival: Floats,
    asfr: Floats,
    srb: Floats,
    migration: Floats,
    first: int,
    last: int,
) -> None:
    """Fill `path[first + 1 : last + 1]`, trimming `migration` to what each cohort holds."""
    for year in range(first, last):
        closing = path[year + 1]
        survive(path[year], survival[year], asfr[year], srb[year], closing)
        for sex in range(2):
            for age in range(closing.shape[1]):
                migration[year, sex, age] = max(migration[year, sex, age], -closing[sex, age])
                closing[sex, age] += migration[year, sex, age]


@kernel
def _meet(
    path: Floats,
    survival: Floats,
    asfr: Floats,
    srb: Floats,
    migration: Floats,
    first: int,
    last: int,
    time: float,
    group: Ints,
    counts: Floats,
) -> None:
    """Adjust the migration of years `first` to `last - 1` until the benchmark is met."""
    modelled, residual = np.empty_like(counts), np.empty(counts.shape[1])
    # Solving exactly for a mid-year count one year after another would make migration oscillate.
    rounds = 1 if last - first == 1 else _SMOOTHED_ROUNDS + _PLAIN_ROUNDS
    for round_number in range(rounds):
        _run(path, survival, asfr, srb, migration, first, last)
        _population_at(path, survival, asfr, srb, last, time, modelled)
        for sex in range(2):
            _residual_by_age(modelled[sex], group[sex], counts[sex], last - first, residual)
            if rounds > 1 and round_number < _SMOOTHED_ROUNDS:
                _smooth(residual)
            _add_along_cohorts(residual, survival, migration, sex, first, last, time - last)
    _run(path, survival, asfr, srb, migration, first, last)


@kernel
def _population_at(
    path: Floats, survival: Floats, asfr: Floats, srb: Floats, last: int, time: float, out: Floats
) -> None:
    """Interpolate each age between 1 Januaries; beyond `path[last]`, project without migrants."""
    before, after = path[last - 1].copy(), path[last].copy()
    january = last
    while january < time:
        year = min(january, srb.size - 1)
        before, after = after, before
        survive(before, survival[year], asfr[year], srb[year], after)
        january += 1
    for sex in range(2):
        for age in range(out.shape[1]):
            change = after[sex, age] - before[sex, age]
            out[sex, age] = after[sex, age] - (january - time) * change


@kernel
def _residual_by_age(
    modelled: Floats, group: Ints, counts: Floats, n_years: int, residual: Floats
) -> None:
    """Share each group's shortfall among its cohorts, by size and by years open to migration."""
    start = 0
    while start < modelled.size:
        end, shortfall, weights = start, counts[group[start]], 0.0
        while end < modelled.size and group[end] == group[start]:
            residual[end] = modelled[end] * min(n_years, end + 1)
            shortfall -= modelled[end]
            weights += residual[end]
            end += 1
        for age in range(start, end):
            if weights > 0:
                residual[age] = shortfall * (residual[age] / weights)
            elif end < modelled.size:
                residual[age] = shortfall / (end - start)
            else:
                residual[age] = shortfall if age == start else 0.0
        start = end


@kernel
def _smooth(values: Floats) -> None:
    """Two passes of a three-point average, which keep the total."""
    for _ in range(2):
        previous = values[0]
        for age in range(values.size):
            current = values[age]
            values[age] = (previous + current + values[min(age + 1, values.size - 1)]) / 3
            previous = current


@kernel
def _add_along_cohorts(
    residual: Floats,
    survival: Floats,
    migration: Floats,
    sex: int,
    first: int,
    last: int,
    years_ahead: float,
) -> None:
    """Add the smallest migration, in the sense of least squares, that supplies each residual."""
    oldest = residual.size - 1
    for age in range(oldest + 1):
        position = min(max(age + years_ahead, 0.0), float(oldest))
        below = int(position)
        needed = residual[below]
        needed += (position - below) * (residual[min(below + 1, oldest)] - needed)
        n_years = 1 if age == oldest else min(last - first, age + 1)
        squares, surviving = 0.0, 1.0
        for back in range(n_years):
            squares += surviving * surviving
            surviving *= survival[last - 1 - back, sex, age - back]
        surviving = 1.0
        for back in range(n_years):
            migration[last - 1 - back, sex, age - back] += needed * surviving / squares
            surviving *= survival[last - 1 - back, sex, age - back]
