"""Rates from five-year tables and annual e0 give the official population its official deaths."""

import numpy as np
import pandas as pd

from prospects.lifetable.graduation import graduate_death_rates
from prospects.lifetable.groups import abridged_ages
from prospects.mortality.interpolation import annual_death_rates
from shared_files import SHARED, needs_shared

YEARS = np.arange(1950, 2022)
PERIODS = [f"{year}-{year + 5}" for year in range(1950, 2025, 5)]


def official(name):
    return pd.read_csv(SHARED / "data/wpp2022" / name, sep="\t", index_col="country_code")


def by_sex(name, countries, columns):
    """Shape (n_countries, n_columns, 2, n_ages)."""
    tables = [official(name.format(sex)).loc[countries, columns].to_numpy() for sex in "FM"]
    return np.reshape(tables, (2, len(countries), -1, len(columns))).transpose(1, 3, 0, 2)


@needs_shared
def test_deaths_of_1950_to_2021_add_up_to_the_official_ones():
    countries = official("derived/popF.txt.gz").index.unique()
    years = [str(year) for year in YEARS]
    thousands = by_sex("derived/pop{}.txt.gz", countries, ["1949", *years])
    exposure = (thousands[:, 1:] + thousands[:, :-1]) / 2
    abridged = by_sex("mx{}5.txt", countries, PERIODS).reshape(-1, 22)
    tables = graduate_death_rates(abridged_ages(22), abridged, np.arange(len(abridged)) % 2).mx
    dates = 1952.5 + 5 * np.arange(len(PERIODS))
    e0 = by_sex("e0{}.txt", countries, years)[..., 0]
    deaths = [
        np.sum(annual_death_rates(dates, mx, YEARS, target, spans=5.0).mx[..., :101] * at_risk)
        for mx, target, at_risk in zip(
            tables.reshape(len(countries), -1, 2, 131), e0, exposure, strict=True
        )
    ]
    expected = official("deaths.txt").loc[countries, years].sum(axis=1)
    world_millions = (sum(deaths) - expected.sum()) / 1000
    median_error = np.median(np.abs(deaths / expected - 1))
    print(f"world {world_millions:+.1f} million, median country {median_error:.2%}")
    # Without the match to e0, the world is some 18 million short.
    assert abs(world_millions) < 10
    assert median_error < 0.005
