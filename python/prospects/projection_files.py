"""The files of one cohort-component run: inputs to arrays, and results to tables."""

import re
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from prospects.arrays import BOTH, FERTILE, SEXES, Bools, Floats, Ints
from prospects.ccmpp.indicators import both_sexes_rates, summarise
from prospects.ccmpp.projection import Projection
from prospects.ccmpp.step import TIMINGS
from prospects.errors import InputError
from prospects.lifetable.complete import A0_RULES, life_table
from prospects.readers.source import Source
from prospects.readers.table import Table

Axes = Mapping[str, Sequence[int] | Sequence[str]]

_LAST_YEAR, _HIGHEST_OPEN_AGE = 9999, 200
_AGE = re.compile(r"(?P<start>[0-9]{1,9})(\.0*)?\s*(?P<open>\+)?")
_LIFE_TABLE_COLUMNS = ("mx", "ax", "qx", "lx", "dx", "Lx", "Tx", "Sx", "ex")
# A value above these is most likely in another unit.
_PLAUSIBLE = {"asfr": (1.0, "births per woman-year"), "srb": (2.0, "boys per girl")}


@dataclass(frozen=True)
class Inputs:
    """The arguments of `project`, their years, and remarks for the user on what was read."""

    years: range
    base: Floats
    mx: Floats
    asfr: Floats
    srb: Floats
    migration: Floats
    rule: int
    timing: str
    notes: list[str]


def read_inputs(folder: Path) -> Inputs:
    """Read the `input_*` files. Every cell of each grid must be there exactly once."""
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder")
    years, open_age, rule, timing = _read_settings(folder)
    grids = _Grids(folder, open_age)
    people: Axes = {"year": years, "sex": SEXES, "age": range(open_age + 1)}
    base = grids.read("base_population", "population", {**people, "year": years[:1]})[0]
    mx = grids.read("mortality", "mx", people)
    mothers = range(FERTILE.start, min(FERTILE.stop, open_age))
    asfr = np.zeros((len(years), FERTILE.stop - FERTILE.start))
    asfr[:, : len(mothers)] = grids.read("fertility", "asfr", {"year": years, "age": mothers})
    srb = grids.read("srb", "srb", {"year": years})
    migration = grids.read("migration", "net_migration", people)
    return Inputs(years, base, mx, asfr, srb, migration, rule, timing, grids.notes)


def _read_settings(folder: Path) -> tuple[range, int, int, str]:
    columns = ("first_year", "last_year", "open_age", "a0_rule", "migration_timing")
    table = _open(folder, "settings", columns)
    if len(table.rows) > 1:
        raise InputError(f"{table.path}, row {table.rows[1]}: the settings take one row only")
    first = int(table.integers("first_year", 0, _LAST_YEAR)[0])
    last = int(table.integers("last_year", 0, _LAST_YEAR)[0])
    if last < first:
        raise table.error(0, "last_year", f"is before first_year, {first}")
    open_age = int(table.integers("open_age", 1, _HIGHEST_OPEN_AGE)[0])
    rules = tuple(A0_RULES)
    rule = A0_RULES[rules[_choices(table, "a0_rule", rules)[0]]]
    timing = TIMINGS[_choices(table, "migration_timing", TIMINGS)[0]]
    return range(first, last + 1), open_age, rule, timing


def _open(folder: Path, name: str, columns: Sequence[str]) -> Table:
    plain, packed = folder / f"input_{name}.csv", folder / f"input_{name}.csv.gz"
    if plain.exists() and packed.exists():
        raise InputError(f"{plain}: {packed.name} is there too; keep one of them")
    if not plain.exists() and not packed.exists():
        raise InputError(f"{plain}: no such file, nor {packed.name}")
    source = Source(plain if plain.exists() else packed)
    if missing := [column for column in columns if column not in source.columns]:
        raise source.error(f"no column named {', '.join(missing)}; it needs {', '.join(columns)}")
    return source.table()


def _choices(table: Table, column: str, choices: Sequence[str]) -> Ints:
    """Each row's position among the choices, whatever its letter case."""
    codes, texts = table.labels(column)
    positions = {choice: position for position, choice in enumerate(choices)}
    chosen = np.array([positions.get(text.lower(), -1) for text in texts], dtype=np.int64)[codes]
    _reject(table, column, chosen < 0, f"is not {' or '.join(choices)}")
    return chosen


def _reject(table: Table, column: str, is_bad: Bools, cause: str) -> None:
    if is_bad.any():
        raise table.error(int(is_bad.argmax()), column, cause)


class _Grids:
    """Reads the files that hold one value for each combination of year, sex and age."""

    def __init__(self, folder: Path, open_age: int) -> None:
        self.folder, self.open_age = folder, open_age
        self.notes: list[str] = []

    def read(self, name: str, column: str, axes: Axes) -> Floats:
        """One file's values, with an axis for each of `axes`."""
        table = _open(self.folder, name, (*axes, column))
        values = table.numbers(column)
        _reject(table, column, ~np.isfinite(values), "is not a number")
        if column != "net_migration":
            _reject(table, column, values < 0, "is negative")

        keys = {"year": table.integers("year", 0, _LAST_YEAR) - np.int64(axes["year"][0])}
        is_used = (keys["year"] >= 0) & (keys["year"] < len(axes["year"]))
        if n_unused := np.count_nonzero(~is_used):
            self.notes.append(f"{table.path}: rows for other years are not used ({n_unused:,})")
        if "sex" in axes:
            keys["sex"] = _choices(table, "sex", SEXES)
        if "age" in axes:
            ages = self._ages(table, must_fit=column != "asfr")
            keys["age"] = ages - int(axes["age"][0] if axes["age"] else 0)
            is_inside = (keys["age"] >= 0) & (keys["age"] < len(axes["age"]))
            _reject(
                table,
                column,
                is_used & ~is_inside & (values != 0),
                f"must be 0: mothers are aged {FERTILE.start} to {FERTILE.stop - 1}, and below "
                "the open age",
            )
            is_used &= is_inside
            if column == "mx":
                is_immortal = is_used & (ages == self.open_age) & (values == 0)
                _reject(table, column, is_immortal, "must be positive at the open age")
        highest, unit = _PLAUSIBLE.get(column, (np.inf, ""))
        if (is_high := is_used & (values > highest)).any():
            cause = f"is implausibly high; the unit is {unit}"
            self.notes.append(str(table.error(int(is_high.argmax()), column, cause)))
        return _arrange(table, axes, [key[is_used] for key in keys.values()], values, is_used)

    def _ages(self, table: Table, must_fit: bool) -> Ints:
        codes, texts = table.labels("age")
        labels = [_AGE.fullmatch(text) for text in texts]
        ages = np.array([int(label["start"]) if label else -1 for label in labels])[codes]
        is_open = np.array([bool(label and label["open"]) for label in labels])[codes]
        _reject(table, "age", ages < 0, "is not a single year of age")
        is_misfit = (is_open & (ages != self.open_age)) | (must_fit & (ages > self.open_age))
        _reject(table, "age", is_misfit, f"does not fit the settings' open_age, {self.open_age}")
        return ages


def _arrange(table: Table, axes: Axes, keys: list[Ints], values: Floats, is_used: Bools) -> Floats:
    """Put the used rows in their cells, given each one's position on every axis."""
    shape = tuple(len(labels) for labels in axes.values())
    grid = np.full(shape, np.nan)
    if grid.size == 0:
        return grid

    def describe(cell: int | np.integer) -> str:
        positions = zip(axes, np.unravel_index(cell, shape), strict=True)
        return ", ".join(f"{axis} {axes[axis][int(position)]}" for axis, position in positions)

    cells = np.ravel_multi_index(keys, shape)
    counts = np.bincount(cells, minlength=grid.size)
    if counts.max() > 1:
        first, second = table.rows[is_used][cells == counts.argmax()][:2]
        raise InputError(
            f"{table.path}, row {second}: a duplicate of row {first} ({describe(counts.argmax())})"
        )
    if n_missing := np.count_nonzero(counts == 0):
        others = f", and for {n_missing - 1:,} more" if n_missing > 1 else ""
        raise InputError(f"{table.path}: a row is missing for {describe(counts.argmin())}{others}")
    grid.flat[cells] = values[is_used]
    return grid


def result_tables(inputs: Inputs, run: Projection) -> dict[str, pa.Table]:
    """A run's tables, by file name."""
    years = inputs.years
    people: Axes = {"year": years, "sex": SEXES, "age": range(run.population.shape[-1])}
    summary = summarise(
        run.population[:-1],
        run.deaths,
        run.exposure,
        run.migration,
        run.births,
        run.births_by_sex,
        inputs.asfr,
        inputs.mx,
        run.a0,
        inputs.rule,
        srb=inputs.srb,
    )
    both = both_sexes_rates(run.deaths, run.exposure, inputs.mx)
    tables = life_table(np.concatenate([inputs.mx, both[:, None]], axis=1), BOTH, a0=summary.a0)
    return {
        "population.csv": _long_table(
            {**people, "year": range(years.start, years.stop + 1)}, {"population": run.population}
        ),
        "births.csv": _long_table(
            {"year": years, "age": range(FERTILE.start, FERTILE.stop)}, {"births": run.births}
        ),
        "events.csv": _long_table(
            people,
            {
                "deaths_cohort": run.deaths_cohort,
                "deaths": run.deaths,
                "exposure": run.exposure,
                "migration_applied": run.migration,
                "migration_trimmed": run.migration - inputs.migration,
            },
        ),
        "life_tables.csv": _long_table(
            {**people, "sex": (*SEXES, "both")},
            {column: getattr(tables, column) for column in _LIFE_TABLE_COLUMNS},
        ),
        "indicators.csv": _long_table({"year": years}, summary.indicators),
    }


def _long_table(axes: Axes, values: Mapping[str, Floats]) -> pa.Table:
    positions = np.indices([len(labels) for labels in axes.values()]).reshape(len(axes), -1)
    columns = {
        axis: pa.array(labels).take(position)
        for (axis, labels), position in zip(axes.items(), positions, strict=True)
    }
    for name, array in values.items():
        # Adding zero turns -0 into 0, and NaN becomes an empty cell.
        columns[name] = pa.array(array.ravel() + 0.0, from_pandas=True)
    return pa.table(columns)


def write_tables(tables: Mapping[str, pa.Table], folder: Path) -> None:
    """Write CSV files at full precision. None is put in place until all have been written."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file, and the results need a folder")
    for name in tables:
        if (folder / name).is_dir():
            raise InputError(f"{folder / name}: is a folder, and a result needs its name")
    folder.mkdir(parents=True, exist_ok=True)
    unquoted = pyarrow.csv.WriteOptions(quoting_style="none", quoting_header="none")
    with tempfile.TemporaryDirectory(prefix=".writing-", dir=folder) as staging:
        for name, table in tables.items():
            pyarrow.csv.write_csv(table, str(Path(staging, name)), unquoted)
        for name in tables:
            Path(staging, name).replace(folder / name)
