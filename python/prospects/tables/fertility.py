"""Annual fertility and sex ratios at birth, from the chosen observations."""

from types import SimpleNamespace

import numpy as np
import pyarrow as pa
from duckdb import DuckDBPyRelation as Relation

from prospects.arrays import FEMALE, FIRST_FERTILE_AGE, MALE, N_FERTILE_AGES, Floats, Ints
from prospects.census.graduation import split_groups
from prospects.dates import describe_years, interpolate
from prospects.fertility import annual
from prospects.lifetable.complete import life_table
from prospects.tables.columns import Grid, schedule_column, text_column, year_table
from prospects.tables.countries import Countries
from prospects.tables.evidence import Tabulations, read_donors, rows_by_location

_YEARS_FOR_SEX_SELECTION_TO_END = 30


class _AnnualSeries:
    """Values at the dates of some tabulations, brought to calendar years on demand."""

    def __init__(self, source: Tabulations, values: Floats, years: Ints) -> None:
        self.dates, self.spans = source.dates, source.field("time_span")
        self.rows = rows_by_location(source.field("location_id"), self.dates)
        self.values, self.mid_years = values, np.add(years, 0.5)

    def of(self, location: int) -> tuple[Floats, list[str]]:
        rows = self.rows[location]
        return (
            interpolate(self.dates[rows], self.values[rows], self.mid_years),
            describe_years(self.dates[rows], self.spans[rows], self.mid_years),
        )

    def borrowed(self, donors: list[int]) -> tuple[Floats, list[str]]:
        mean = np.mean([self.of(donor)[0] for donor in donors], axis=0)
        return mean, ["borrowed"] * len(mean)


def annual_fertility(
    chosen: Relation, donors: Relation, countries: Countries, years: Ints
) -> pa.Table:
    """One row per country and year: the age pattern, graduated and scaled to the TFR."""
    levels = Tabulations(chosen, "fertility_level")
    patterns = Tabulations(chosen, "fertility_pattern")
    is_share = patterns.field("indicator") == "pasfr"
    shares = np.empty((len(patterns), N_FERTILE_AGES))
    women = _women_by_age(chosen, patterns)
    for indices, starts, spans, values in patterns.layouts():
        amounts = values * np.where(is_share[indices, None], 1, np.maximum(spans, 1))
        shares[indices] = annual.graduate_fertility(starts, spans, amounts, women[indices])
    # A year without births says nothing of their ages, and takes the mean pattern.
    shares[shares.sum(axis=1) == 0] = shares.mean(axis=0)
    shares /= shares.sum(axis=1, keepdims=True)

    def for_all(series: _AnnualSeries, component: str) -> tuple[Floats, list[list[str]]]:
        lenders = read_donors(donors, component)
        results = [
            series.borrowed(lenders[location]) if location in lenders else series.of(location)
            for location in countries.ids
        ]
        return np.array([values for values, _ in results]), [methods for _, methods in results]

    tfr, level_method = for_all(
        _AnnualSeries(levels, levels.sums_over_years_of_age(), years), "fertility_level"
    )
    pattern, pattern_method = for_all(_AnnualSeries(patterns, shares, years), "fertility_pattern")
    columns = {
        "tfr": tfr,
        "asfr": schedule_column(tfr[..., None] * pattern),
        "level_method": text_column(level_method),
        "pattern_method": text_column(pattern_method),
    }
    return year_table(countries.ids, years, columns)


def _women_by_age(chosen: Relation, patterns: Tabulations) -> Floats:
    """For each table, its cohorts' sizes in the nearest benchmark; level where there is none."""
    counted = "sex = 'female' and process = 'Estimate' and age_start + age_span <= 70"
    benchmarks = Tabulations(chosen.filter(counted), "population")
    cohorts = np.empty((len(benchmarks), 70))
    for indices, starts, spans, values in benchmarks.layouts():
        singles = split_groups(np.append(starts, starts[-1] + spans[-1]), values)
        cohorts[indices] = singles[:, np.minimum(np.arange(70), singles.shape[1] - 1)]
    count_dates, dates, lengths = benchmarks.dates, patterns.dates, patterns.field("time_span")
    counts_of = rows_by_location(benchmarks.field("location_id"), count_dates)
    ages = FIRST_FERTILE_AGE + np.arange(N_FERTILE_AGES)
    women = np.ones((len(patterns), N_FERTILE_AGES))
    for location, rows in rows_by_location(patterns.field("location_id"), dates).items():
        if (counts := counts_of.get(location)) is not None:
            nearest = counts[np.abs(dates[rows, None] - count_dates[counts]).argmin(axis=1)]
            # The mean over five moments of the table's period.
            moments = dates[rows, None] + lengths[rows, None] * np.linspace(-0.4, 0.4, 5)
            then = ages + np.round(count_dates[nearest, None] - moments)[..., None].astype(np.int64)
            women[rows] = cohorts[nearest[:, None, None], np.clip(then, 0, 69)].mean(axis=1)
    return women


def annual_sex_ratios(
    chosen: Relation, mortality: Relation, countries: Countries, settings: SimpleNamespace
) -> pa.Table:
    """One row per country and year, estimated and projected.

    Lacking evidence, the ratio is the one implied by the children of published population
    estimates; censuses miss too many children for that. Lacking those too, it is 1.05.
    """
    years = np.arange(settings.start_year, settings.end_year + 1)
    reported = Tabulations(chosen, "sex_ratio_at_birth")
    series = _AnnualSeries(reported, reported.first_values(), years)
    implied = _implied_ratios(chosen, mortality, countries, settings)
    srb = np.full((len(countries.ids), len(years)), annual.USUAL_SEX_RATIO)
    method = np.full(srb.shape, "assumed", dtype=object)
    for index, location in enumerate(countries.ids):
        if location in series.rows:
            srb[index], method[index] = series.of(location)
            last_date = series.dates[series.rows[location][-1]]
        elif location in implied:
            dates, ratios = implied[location]
            srb[index], method[index] = np.interp(years + 0.5, dates, ratios), "implied by children"
            last_date = dates[-1]
        else:
            continue
        fading = np.clip((years + 0.5 - last_date) / _YEARS_FOR_SEX_SELECTION_TO_END, 0, 1)
        change = fading * (np.clip(srb[index], *annual.NATURAL_SEX_RATIOS) - srb[index])
        srb[index] += change
        method[index, change != 0] = "returning to the natural range"
    return year_table(countries.ids, years, {"srb": srb, "method": text_column(method)})


def _implied_ratios(
    chosen: Relation, mortality: Relation, countries: Countries, settings: SimpleNamespace
) -> dict[int, tuple[Floats, Floats]]:
    children = (
        chosen.filter(
            "component = 'population' and process = 'Estimate' and age_start + age_span <= 5"
        )
        .aggregate(
            "location_id, time_start, "
            "sum(value order by age_start) filter (sex = 'female') as girls, "
            "sum(value order by age_start) filter (sex = 'male') as boys"
        )
        .order("location_id, time_start")
        .fetchnumpy()
    )
    years = np.arange(settings.start_year, settings.base_year)
    mx = Grid(mortality.project("location_id, year, mx_female, mx_male"), countries.ids, years)
    # The table is cut short after age 5, which must not be open with a zero rate.
    young = np.concatenate([mx.by_sex("mx")[..., :5], np.ones((*mx.shape, 2, 1))], axis=-1)
    table = life_table(young, [FEMALE, MALE])
    person_years = table.Lx[..., :5].sum(axis=-1) / table.lx[..., 0]
    birth_dates = np.asarray(children["time_start"]) - 2.5
    counts = np.stack([children["girls"], children["boys"]], axis=1)
    rows_of = rows_by_location(np.asarray(children["location_id"]), birth_dates)
    implied = {}
    for index, location in enumerate(countries.ids):
        if (rows := rows_of.get(location)) is not None:
            survival = interpolate(years + 0.5, person_years[index], birth_dates[rows])
            implied[location] = birth_dates[rows], annual.implied_sex_ratios(counts[rows], survival)
    return implied
