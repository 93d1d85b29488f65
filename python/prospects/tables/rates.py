"""The vital rates that a cohort-component run needs, as arrays."""

from dataclasses import dataclass

import numpy as np
from duckdb import DuckDBPyRelation as Relation

from prospects.arrays import Floats, Ints
from prospects.tables.columns import Grid
from prospects.tables.countries import Countries


@dataclass(frozen=True)
class Rates:
    """Death rates (L, T, 2, 131), fertility rates (L, T, 45) and sex ratios at birth (L, T)."""

    years: Ints
    mx: Floats
    asfr: Floats
    srb: Floats

    @classmethod
    def read(cls, relation: Relation, countries: Countries) -> "Rates":
        [(first, last)] = relation.aggregate("min(year), max(year)").fetchall()
        years = np.arange(first, last + 1)
        grid = Grid(relation, countries.ids, years)
        return cls(years, grid.by_sex("mx"), grid.schedules("asfr"), grid.column("srb"))
