"""Posterior draws and simulated paths as relations, and back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import SimpleNamespace

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation as Relation

from prospects.arrays import Floats, Ints
from prospects.bayes.chains import Posterior
from prospects.dates import interpolate
from prospects.errors import InputError
from prospects.tables.columns import column, ordered, schedule_column, schedules, year_table

_PATHS_FOR_MEDIANS = 2000

POSTERIOR_SCHEMA = pa.schema(
    {
        "model": pa.string(),
        "parameter": pa.string(),
        "location_id": pa.int32(),
        "draws": pa.list_(pa.float64()),
        "r_hat": pa.float64(),
        "ess_bulk": pa.float64(),
    }
)


@dataclass(frozen=True)
class Overrides:
    """What replaces or moves simulated paths: `int_paths_imported`, then `stg_assumptions`."""

    imported: Relation
    assumptions: Relation


def path_count(settings: SimpleNamespace) -> int:
    """Paths of TFR and e0 to simulate. With no trajectories, the medium still needs medians."""
    return int(settings.trajectories or _PATHS_FOR_MEDIANS)


def posterior_table(
    model: str, names: Sequence[tuple[str, int | None]], posterior: Posterior
) -> pa.Table:
    """One row per parameter, named by (parameter, location or None), its chains end to end."""
    columns = [
        [model] * len(names),
        [parameter for parameter, _ in names],
        [location for _, location in names],
        schedule_column(posterior.draws.reshape(len(names), -1)),
        posterior.r_hat,
        posterior.ess_bulk,
    ]
    return pa.table(columns, schema=POSTERIOR_SCHEMA)


def read_draws(posterior: Relation, model: str) -> dict[tuple[str, int | None], Floats]:
    """One model's draws by (parameter, location or None)."""
    rows = posterior.filter(f"model = '{model}'").to_arrow_table()
    names = zip(rows["parameter"].to_pylist(), rows["location_id"].to_pylist(), strict=True)
    return dict(zip(names, schedules(rows, "draws"), strict=True))


def no_paths(*indicators: str) -> pa.Table:
    """The columns of `paths_table`, without rows."""
    nothing = np.empty(0, dtype=np.int64)
    return _table({name: np.empty((0, 0, 1)) for name in indicators}, nothing, nothing)


def paths_table(
    paths: Mapping[str, Floats],
    locations: Ints,
    years: Ints,
    countries: Relation,
    overrides: Overrides,
) -> pa.Table:
    """One row per selected country and year, with each indicator's paths and their median.

    `paths` maps indicators to arrays of shape (n_locations, n_years, n_paths); float32 will do.
    `countries` is `int_countries`.
    """
    selected = column(countries.filter("is_selected").to_arrow_table(), "location_id")
    keep = np.isin(locations, selected)
    kept = {name: values[keep] for name, values in paths.items()}
    _put_imported(kept, locations[keep], years, overrides.imported)
    for name, values in kept.items():
        factors = decided_factors(
            overrides.assumptions, name, locations[keep], years, _medians(values)
        )
        values *= factors[..., None]
    return _table(kept, locations[keep], years)


def _put_imported(
    paths: dict[str, Floats], locations: Ints, years: Ints, imported: Relation
) -> None:
    """Interpolate imported trajectories to years; thin them evenly if many, repeat them if few.

    Where only women's e0 is imported, men follow at the simulated gap.
    """
    rows = ordered(imported, "location_id, indicator, time_mid").to_pandas()
    for (location, name), own in rows.groupby(["location_id", "indicator"]):
        for index in np.flatnonzero(locations == location) if name in paths else ():
            if own.paths.map(len).nunique() > 1:
                raise InputError(f"series {own.series_id.iloc[0]}: a trajectory lacks a date")
            given, wanted = np.stack(own.paths), paths[name].shape[-1]
            chosen = np.arange(wanted) * max(given.shape[1], wanted) // wanted % given.shape[1]
            annual = interpolate(own.time_mid.to_numpy(), given[:, chosen], np.add(years, 0.5))
            if name == "e0_female":
                paths["e0_male"][index] += annual - paths[name][index]
            paths[name][index] = annual


def decided_factors(
    assumptions: Relation, indicator: str, locations: Ints, years: Ints, median: Floats
) -> Floats:
    """The ratios that take `median` (L, T) to the analyst's values; 1 where there are none."""
    factors = np.ones(median.shape)
    decided = ordered(
        assumptions.filter(f"indicator = '{indicator}' and year >= {years[0]}"), "location_id, year"
    )
    for location, rows in decided.to_pandas().groupby("location_id"):
        for index in np.flatnonzero(locations == location):
            factors[index] = _factors(median[index], years, rows.year, rows.value)
    return factors


def _medians(paths: Floats) -> Floats:
    middle = [(paths.shape[-1] - 1) // 2, paths.shape[-1] // 2]
    pairs = [np.sort(own)[:, middle] for own in paths]
    return np.asarray(np.reshape(pairs, (*paths.shape[:2], 2)).mean(axis=-1, dtype=np.float64))


def _factors(median: Floats, years: Ints, decided_years: Ints, decided: Floats) -> Floats:
    """Ratios that move the median to the decided values (WPP 2022 methodology, footnote 55).

    Between two decisions the median is a straight line. Before the first, the ratio moves evenly
    from 1 in the last year of the estimates; after the last it stays as it is.
    """
    first, last = np.min(decided_years), np.max(decided_years)
    factors = np.interp(years, decided_years, decided) / median
    at_first, at_last = np.interp([first, last], years, factors)
    early = years < first
    factors[early] = np.interp(years[early], [years[0] - 1, first], [1, at_first])
    factors[years > last] = at_last
    return np.asarray(factors)


def _table(paths: Mapping[str, Floats], locations: Ints, years: Ints) -> pa.Table:
    columns = {}
    for name, values in paths.items():
        columns[name] = schedule_column(np.asarray(values, dtype=np.float32))
        columns[f"median_{name}"] = _medians(values)
    return year_table(locations, years, columns)
