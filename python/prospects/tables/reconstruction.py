"""The base population, and the migration that meets the benchmarks."""

from types import SimpleNamespace
from typing import Any

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation as Relation

from prospects.arrays import FEMALE, MALE, N_AGES, OPEN_AGE, Floats, Ints
from prospects.census.base_population import project_backward, project_forward, single_ages
from prospects.jit import thread_map
from prospects.lifetable.complete import life_table
from prospects.migration.benchmarks import Benchmark, fit_migration
from prospects.tables.columns import Grid, sex_columns, text_column, year_table
from prospects.tables.countries import Countries
from prospects.tables.evidence import Tabulations, rows_by_location
from prospects.tables.migration import Patterns, reported_detail
from prospects.tables.rates import Rates


class _Benchmarks:
    """The chosen population tables. Table i is the tabulations 2i (women) and 2i + 1 (men)."""

    def __init__(self, chosen: Relation, years: Ints) -> None:
        self._source = Tabulations(chosen, "population")
        self.times = self._source.dates[::2] - years[0]
        self.januaries = np.clip(np.floor(self.times + 0.5), 0, len(years)).astype(np.int64)
        self.tables_of = rows_by_location(self._source.field("location_id")[::2], self.times)
        self.tiers = self._source.field("tier")[::2]
        self.series = self._source.field("series_id")[::2]
        self._is_estimate = self._source.field("process")[::2] == "Estimate"

    def groups(self, table: int, sex: int) -> tuple[Ints, Floats]:
        """Age starts and counts. Enumerated single ages are heaped, so they count in fives."""
        starts, _, counts = self._source.groups(2 * table + sex)
        keep = (starts <= OPEN_AGE) & (self._is_estimate[table] | (starts % 5 == 0))
        return starts[keep], np.add.reduceat(counts, np.flatnonzero(keep))

    def target(self, table: int) -> Benchmark:
        group, counts = np.empty((2, N_AGES), dtype=np.int64), np.zeros((2, N_AGES))
        for sex in (FEMALE, MALE):
            starts, values = self.groups(table, sex)
            group[sex] = np.searchsorted(starts, np.arange(N_AGES), side="right") - 1
            counts[sex, : values.size] = values
        return Benchmark(float(self.times[table]), int(self.januaries[table]), group, counts)


def base_populations(chosen: Relation, rates: Rates, countries: Countries) -> pa.Table:
    """One row per country: its earliest benchmark, moved to 1 January of the first year."""
    first_date = "min(time_start) over (partition by location_id) as first_date"
    dated = chosen.filter("component = 'population'").project(f"*, {first_date}")
    benchmarks = _Benchmarks(dated.filter("time_start = first_date"), rates.years)
    populations, methods, tables = [], [], []
    for index, (location, rule) in enumerate(zip(countries.ids, countries.a0_rules, strict=True)):
        [table] = benchmarks.tables_of[location]
        time, mx = float(benchmarks.times[table]), rates.mx[index]
        standard = life_table(mx[int(np.clip(time, 0, len(mx) - 1))], [FEMALE, MALE], rule).Lx
        people = np.array(
            [single_ages(*benchmarks.groups(table, sex), standard[sex]) for sex in (FEMALE, MALE)]
        )
        method = "benchmark"
        if time < 0:
            first_year = mx[0], rates.asfr[index, 0], rates.srb[index, 0]
            people, method = project_forward(people, -time, *first_year, rule), "projected forward"
        elif time > 0:
            people, method = project_backward(people, time, mx, rule), "projected backward"
        populations.append(people)
        methods.append(method)
        tables.append(table)
    columns = sex_columns("population", np.array(populations)) | {
        "method": text_column(methods),
        "series_id": text_column(benchmarks.series[tables]),
        "reference_date": benchmarks.times[tables] + rates.years[0],
    }
    return year_table(countries.ids, rates.years[:1], columns)


def fitted_migration(
    chosen: Relation,
    base: Relation,
    reported: Relation,
    patterns: Relation,
    rates: Rates,
    countries: Countries,
    settings: SimpleNamespace,
) -> pa.Table:
    """One row per country and year: migration from the evidence, else the residual."""
    years = rates.years
    benchmarks = _Benchmarks(chosen, years)
    opening = Grid(base, countries.ids, years[:1]).by_sex("population")[:, 0]
    shares = Patterns(patterns, countries, opening)
    totals, detail = reported_detail(reported.filter("not is_future"), countries.ids, years)
    rules = countries.a0_rules

    def fit(index: int) -> tuple[Any, ...]:
        tables = benchmarks.tables_of[countries.ids[index]]
        # A count within the first year has already given the base population.
        targets = [table for table in tables if benchmarks.times[table] >= 1]
        limits = np.concatenate([[0], benchmarks.januaries[targets]]).astype(np.int64)
        reports = totals[index]
        guess = detail[index] + shares.spread(
            index, np.nan_to_num(reports) - detail[index].sum(axis=(1, 2))
        )
        survival = life_table(rates.mx[index], [FEMALE, MALE], rules[index]).Sx
        result = fit_migration(
            *(opening[index], survival, rates.asfr[index], rates.srb[index], guess, reports),
            [benchmarks.target(table) for table in targets],
            settings.benchmark_tolerance,
        )
        migration = result.migration
        route = np.where(np.isnan(reports), "residual", "reported").astype(object)
        unknown = np.isnan(reports) & (np.arange(len(years)) >= limits[-1])
        route[unknown] = "zero, for lack of evidence"
        if len(tables) > 1 and targets:
            level = migration[limits[-2] : limits[-1]].sum() / (limits[-1] - limits[-2])
            migration[unknown] = shares.spread(index, np.full(unknown.sum(), level))
            route[unknown] = "last residual held"
        following = np.searchsorted(benchmarks.times[tables], np.arange(len(years)), side="right")
        # A world adjustment in any year would move the country off all its later benchmarks.
        best_ahead = np.minimum.accumulate(benchmarks.tiers[tables][::-1])[::-1]
        tier = best_ahead[np.minimum(following, len(tables) - 1)]
        return migration, result.population, route, tier

    migration, population, route, tier = map(
        np.array, zip(*thread_map(fit, range(len(countries.ids))), strict=True)
    )
    columns = sex_columns("migration", migration) | {
        "reported": pa.array(totals.ravel(), from_pandas=True),
        "net_migration": migration.sum(axis=(2, 3)),
        "population_31_december": population,
        "route": text_column(route),
        "benchmark_tier": tier,
    }
    return year_table(countries.ids, years, columns)
