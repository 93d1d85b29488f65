import numpy as np
import pytest

from prospects.ccmpp.projection import project
from prospects.lifetable.complete import life_table
from prospects.migration.benchmarks import Benchmark, fit_migration
from prospects.migration.patterns import distribute, formula_pattern

YEARS = 10
AGES = np.arange(131)
MX = np.tile(0.002 + 3e-5 * np.exp(0.095 * np.minimum(AGES, 105)), (YEARS, 2, 1))
ASFR = np.tile(np.where((AGES[10:55] >= 20) & (AGES[10:55] < 35), 0.2, 0), (YEARS, 1))
SRB = np.full(YEARS, 1.05)
BASE = life_table(MX[0], [0, 1]).Lx / 10
MIGRANTS = distribute(np.full(YEARS, 5000.0), formula_pattern("family"))
TRUTH = project(BASE, MX, ASFR, SRB, MIGRANTS).population
GROUP = np.tile(np.minimum(AGES // 5, 20), (2, 1))


def grouped(population):
    return np.array([np.bincount(GROUP[0], people, 131) for people in population])


def fit(counted, time=YEARS, reported=np.nan, tolerance=0.001):
    benchmark = Benchmark(time, YEARS, GROUP, grouped(counted))
    survival = life_table(MX, [0, 1]).Sx
    totals = np.zeros(YEARS) + reported
    result = fit_migration(BASE, survival, ASFR, SRB, 0 * MIGRANTS, totals, [benchmark], tolerance)
    return result.migration, project(BASE, MX, ASFR, SRB, result.migration).population


def test_the_residual_meets_a_benchmark_and_recovers_the_migration():
    migration, population = fit(TRUTH[-1])
    assert grouped(population[-1]) == pytest.approx(grouped(TRUTH[-1]), rel=1e-3)
    assert migration.sum() == pytest.approx(MIGRANTS.sum(), rel=0.02)


def test_a_mid_year_benchmark_is_met_at_mid_year():
    mid_year = TRUTH[-2:].mean(axis=0)
    population = fit(mid_year, time=YEARS - 0.5)[1]
    assert grouped(population[-2:].mean(axis=0))[:, :18] == pytest.approx(
        grouped(mid_year)[:, :18], rel=1e-3
    )


def test_reported_totals_are_kept_within_the_tolerance():
    reported = np.linspace(4000, 6000, YEARS)
    assert fit(TRUTH[-1], reported=reported)[0].sum(axis=(1, 2)) == pytest.approx(reported)


def test_reported_totals_give_way_to_a_benchmark_beyond_the_tolerance():
    population = fit(TRUTH[-1], reported=1000.0, tolerance=0.002)[1]
    assert population[-1].sum() / TRUTH[-1].sum() == pytest.approx(1 - 0.002, abs=1.5e-3)


def test_years_without_a_report_take_the_rest():
    reported = np.where(np.arange(YEARS) < 5, 0.0, np.nan)
    totals = fit(TRUTH[-1], reported=reported)[0].sum(axis=(1, 2))
    assert totals[:5] == pytest.approx(0, abs=1e-6)
    assert totals[5:].sum() == pytest.approx(MIGRANTS.sum(), rel=0.02)
