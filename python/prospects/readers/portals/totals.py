"""A file's parts compared with its own totals."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

# An aggregate adds the rounding of its countries: ten persons in a billion allows for it.
_AGGREGATE_ROUNDING = 1e-8
_COUNTS = ("population", "births", "deaths", "exposure")
_TABLE = ("location_id", "indicator", "variant", "subgroup", "catalog", "time_start", "time_span")


def compare(
    what: str, parts: ArrayLike, totals: ArrayLike, rows: ArrayLike, slack: float
) -> list[str]:
    """A note on how sums agree with totals, in persons. `slack` allows for rounding."""
    stated = np.asarray(totals, dtype=float)
    gaps = np.abs(np.asarray(parts, dtype=float) - stated)
    is_different = gaps > slack + _AGGREGATE_ROUNDING * stated
    n_compared, n_different = int((~np.isnan(gaps)).sum()), int(is_different.sum())
    if not n_compared:
        return []
    if not n_different:
        return [f"{what} add up to the file's totals in all {n_compared:,} cases"]
    worst = int(np.nanargmax(gaps))
    return [
        f"{what} differ from the file's totals in {n_different:,} of {n_compared:,} cases, "
        f"by up to {gaps[worst]:,.0f} (row {np.asarray(rows)[worst]})"
    ]


def compare_sexes(flat: pd.DataFrame, slack: float) -> list[str]:
    """Compare females plus males with both sexes, wherever counts have all three."""
    counts = flat[flat["indicator"].isin(_COUNTS)]
    keys = [name for name in (*_TABLE, "age_start", "age_span", "is_age_unknown") if name in flat]
    female, male, both = (
        counts.loc[counts["sex"] == sex, [*keys, "value", "source_row"]].drop_duplicates(keys)
        for sex in ("female", "male", "both")
    )
    joined = both.merge(female.merge(male, on=keys), on=keys)
    parts = joined["value_x"] + joined["value_y"]
    return compare("the sexes", parts, joined["value"], joined["source_row"], slack)


def compare_ages(flat: pd.DataFrame, slack: float) -> list[str]:
    """Compare ages with all ages, wherever the groups cover every age exactly once."""
    counts = flat[flat["indicator"].isin(_COUNTS)]
    keys = [name for name in (*_TABLE, "sex") if name in flat]
    is_total = counts["age_start"].isna() & ~counts["is_age_unknown"]
    open_age = counts["age_start"].where(counts["age_span"].isna())
    # Of several open groups, the oldest goes with the closed ones.
    oldest = open_age.groupby([counts[key] for key in keys], dropna=False).transform("max")
    is_part = ~is_total & ~(open_age < oldest).fillna(False)
    sums = (
        counts.assign(open_age=open_age)[is_part]
        .groupby(keys, dropna=False, observed=True, as_index=False)
        .agg(parts=("value", "sum"), covered=("age_span", "sum"), open_age=("open_age", "max"))
    )
    is_whole = (sums["covered"] == sums["open_age"]).fillna(False)
    joined = counts[is_total].merge(sums[is_whole], on=keys)
    return compare("the ages", joined["parts"], joined["value"], joined["source_row"], slack)
