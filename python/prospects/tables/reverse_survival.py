"""The chosen censuses as observations of total fertility."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation as Relation

from prospects.arrays import FEMALE, MALE, SEXES, Floats, Ints
from prospects.census.graduation import split_groups
from prospects.fertility.annual import USUAL_SEX_RATIO
from prospects.fertility.reverse_survival import N_FERTILE_GROUPS, N_YEARS, reverse_survive
from prospects.lifetable.complete import life_table
from prospects.tables.columns import Grid, column, ordered
from prospects.tables.evidence import Tabulations

_OLDEST_AGE = 65
_SCHEMA = pa.schema(
    {
        "location_id": pa.int32(),
        "series_id": pa.string(),
        "time_mid": pa.float64(),
        "time_span": pa.float64(),
        "collected_at": pa.float64(),
        "tfr": pa.float64(),
    }
)


def reverse_survival_of_censuses(
    chosen: Relation, mortality: Relation, fertility: Relation, years: Ints
) -> pa.Table:
    """One row per census and age group of children in it, for the countries that are estimated.

    A census needs closed age groups up to 65, and women in each five-year group.
    """
    estimated = column(ordered(mortality.project("location_id").distinct(), "1"), "location_id")
    tables = Tabulations(chosen.filter("process = 'Census' and tier <= 2"), "population")
    location_ids, series_ids, dates = (
        tables.field("location_id"),
        tables.field("series_id"),
        tables.dates,
    )
    locations = np.intersect1d(location_ids, estimated)
    if locations.size == 0:
        return _SCHEMA.empty_table()
    death_rates = Grid(mortality, locations, years).by_sex("mx")
    patterns = Grid(fertility, locations, years).schedules("asfr")

    rows = []
    for index, limits, counts in _censuses(tables):
        if location_ids[index] not in locations:
            continue
        country, date = np.searchsorted(locations, location_ids[index]), dates[index]
        # Before the first estimated year and after the last, their rates are held.
        past = np.floor(date - 0.5 - np.arange(N_YEARS)).astype(np.int64)
        past = np.clip(past - years[0], 0, len(years) - 1)
        tfr = _total_fertility(counts, death_rates[country, past], patterns[country, past])
        # Children counted in one group give one observation, however they were graduated.
        rows += [
            (
                location_ids[index],
                series_ids[index],
                date - (a + b) / 2,
                b - a,
                date,
                tfr[a:b].mean(),
            )
            for a, b in pairwise(limits[limits <= N_YEARS].tolist())
        ]
    return pa.Table.from_pylist(
        [dict(zip(_SCHEMA.names, row, strict=True)) for row in rows], _SCHEMA
    )


def _censuses(tables: Tabulations) -> Iterator[tuple[int, Ints, Floats]]:
    """Each usable census's first tabulation, age limits common to the sexes, and counts (2, 65)."""
    singles = np.full((len(tables), _OLDEST_AGE), np.nan)
    for indices, starts, spans, values in tables.layouts():
        closed = spans > 0
        limits = np.append(0, (starts + spans)[closed])
        if limits[-1] >= _OLDEST_AGE:
            singles[indices] = split_groups(limits, values[:, closed])[:, :_OLDEST_AGE]
    for index in range(0, len(tables), len(SEXES)):
        counts = singles[index : index + len(SEXES)]
        if np.isfinite(counts).all() and (_women(counts[FEMALE]) > 0).all():
            female, male = (tables.groups(index + sex)[0] for sex in (FEMALE, MALE))
            yield index, np.intersect1d(female, male), counts


def _women(by_single_age: Floats) -> Floats:
    return np.asarray(by_single_age[10:].reshape(-1, 5).sum(axis=1))


def _total_fertility(counts: Floats, death_rates: Floats, asfr: Floats) -> Floats:
    """TFR in the 15 years before a census, given those years' rates, latest first.

    The standard is the country's own life table of 5 to 9 years before.
    """
    by_period = death_rates.reshape(-1, 5, *death_rates.shape[1:]).mean(axis=1)
    survivors = life_table(by_period, np.array([FEMALE, MALE])).lx
    female, male = np.moveaxis(survivors / survivors[..., :1], 1, 0)
    both = (female + USUAL_SEX_RATIO * male) / (1 + USUAL_SEX_RATIO)
    patterns = asfr.reshape(N_YEARS, -1, 5).sum(axis=2)[:, :N_FERTILE_GROUPS]
    return reverse_survive(
        counts[:, :N_YEARS].sum(axis=0),
        _women(counts[FEMALE]),
        child_standard=both[1, : N_YEARS + 1],
        women_standard=female[1, 10 : _OLDEST_AGE + 1 : 5],
        q0_5=1 - both[:, 5],
        q15_45=1 - female[:, 60] / female[:, 15],
        recent_pattern=patterns[0],
        earlier_pattern=patterns[-1],
    ).tfr
