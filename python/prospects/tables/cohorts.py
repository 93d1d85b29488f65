"""Cohort-component runs for many countries, as rows of age schedules."""

from collections.abc import Iterator
from itertools import chain

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation as Relation

from prospects.arrays import FEMALE, SEXES, Floats
from prospects.ccmpp.scenarios import scenario_fertility, scenario_migration, scenario_mortality
from prospects.ccmpp.world import project_together
from prospects.migration.patterns import spread_adjustment
from prospects.tables.columns import Grid, schedule_column, sex_columns, year_table
from prospects.tables.countries import Countries
from prospects.tables.rates import Rates


def reconstruct(
    base: Relation,
    fitted: Relation,
    balanced: Relation,
    rates: Rates,
    countries: Countries,
    is_world: bool,
) -> pa.Table:
    """One row per country and year to base_year, whose row holds only the population."""
    opening = Grid(base, countries.ids, rates.years[:1]).by_sex("population")[:, 0]
    migration = Grid(fitted, countries.ids, rates.years).by_sex("migration")
    adjustment = Grid(balanced, countries.ids, rates.years).column("world_adjustment")
    if adjustment.any():
        inputs = (opening, rates.mx, rates.asfr, rates.srb, migration, countries.a0_rules)
        people = project_together(*inputs, closed=False).population[:, 1:]
        migration += spread_adjustment(adjustment, people)
    floored = np.zeros(rates.srb.shape, dtype=bool)
    return _run("medium", opening, rates, migration, floored, countries, is_world)


def project_scenarios(
    scenarios: Relation,
    reconstructed: Relation,
    migration: Relation,
    medium: Rates,
    countries: Countries,
    is_closed: bool,
) -> pa.RecordBatchReader:
    """One row per scenario, country and year, one scenario at a time to bound memory."""
    opening = Grid(reconstructed, countries.ids, medium.years[:1]).by_sex("population")[:, 0]
    migrants = Grid(migration, countries.ids, medium.years).by_sex("migration")
    wanted = scenarios.project("scenario, fertility, mortality, migration").order("all").fetchall()
    rules = countries.a0_rules[:, None]

    def batches() -> Iterator[pa.RecordBatch]:
        for name, fertility, mortality, movement in wanted:
            mx = scenario_mortality(mortality, medium.mx)
            pattern = medium.shares.get(fertility)
            asfr, floored = scenario_fertility(
                fertility, medium.asfr, medium.srb, mx[:, :, FEMALE], rules, pattern
            )
            rates = Rates(medium.years, mx, asfr, medium.srb)
            moves = scenario_migration(movement, migrants)
            rows = _run(name, opening, rates, moves, floored, countries, is_closed)
            yield from rows.to_batches(max_chunksize=2048)

    return stream(batches())


def stream(batches: Iterator[pa.RecordBatch]) -> pa.RecordBatchReader:
    """A reader that makes each batch only when DuckDB asks for it."""
    first = next(batches)
    return pa.RecordBatchReader.from_batches(first.schema, chain([first], batches))


def _run(
    scenario: str,
    opening: Floats,
    rates: Rates,
    migration: Floats,
    is_floored: np.ndarray,
    countries: Countries,
    is_closed: bool,
) -> pa.Table:
    run = project_together(
        opening, rates.mx, rates.asfr, rates.srb, migration, countries.a0_rules, is_closed
    )
    columns = sex_columns("population", run.population[:, :-1])
    for name in ("deaths", "exposure", "migration"):
        columns |= sex_columns(name, getattr(run, name))
    # Elsewhere the rates are deaths over exposure, and need not be stored.
    columns |= sex_columns("mx", rates.mx, present=(run.exposure == 0).any(axis=(2, 3)))
    for index, sex in enumerate(SEXES):
        columns[f"births_{sex}"] = run.births_by_sex[..., index]
        columns[f"a0_{sex}"] = run.a0[..., index]
    kept_back = np.subtract(run.migration, migration, out=run.deaths_cohort)
    columns |= {
        "births_by_mother": schedule_column(run.births),
        "asfr": schedule_column(rates.asfr),
        "srb": rates.srb,
        "migration_trimmed": kept_back.sum(axis=(2, 3), where=(kept_back > 0) & (migration < 0)),
        "is_tfr_floored": is_floored,
    }
    closing = sex_columns("population", run.population[:, -1])
    rows = pa.concat_tables(
        [
            year_table(countries.ids, rates.years, columns),
            year_table(countries.ids, rates.years[-1:] + 1, closing),
        ],
        promote_options="default",
    )
    return rows.add_column(0, "scenario", pa.repeat(scenario, len(rows)))
