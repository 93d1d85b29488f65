"""Projected age patterns against the recorded outputs of MortCast."""

import numpy as np
import pytest

from prospects.arrays import FEMALE, MALE, SEXES
from prospects.lifetable.complete import ANDREEV_KINGKADE as RULE
from prospects.lifetable.complete import life_table
from prospects.mortality.age_smoothing import smoothing_spline
from prospects.mortality.decline import extended_decline, project_decline
from prospects.mortality.lee_carter import coherent_b, project_lee_carter, ultimate_b
from prospects.mortality.levels import ByLevel
from prospects.mortality.sex_matching import match_sexes
from shared_files import needs_shared, reference

pytestmark = needs_shared

# MortCast stops within 0.01 years of each target, where these kernels solve exactly.
SOLVED_EXACTLY = 5e-3


def rows(path, case):
    table = reference(f"deterministic/{path}.csv")
    return table[table.case == case] if "case" in table else table


def rates(table):
    """The years, and rates of shape (n_years, 2, n_ages)."""
    table = table if "year" in table else table.assign(year=0)
    years = np.unique(table.year)
    return years, table.sort_values(["year", "sex", "age"]).mx.to_numpy().reshape(len(years), 2, -1)


def targets(folder, case):
    """Paths of e0 (1, n_years, 2), the positions of the recorded years, and their rates."""
    e0 = rows(f"{folder}/input_e0", case)
    years, expected = rates(rows(f"{folder}/expected", case))
    return e0[list(SEXES)].to_numpy()[None], np.searchsorted(e0.year, years), expected


def error(actual, expected):
    return np.abs(actual / expected - 1).max()


def family(name):
    table = reference("deterministic/tables/model_life_tables.csv.gz")
    sexes = [
        table[(table.family == name) & (table.sex == sex)].pivot(
            index="e0", columns="age", values="mx"
        )
        for sex in SEXES
    ]
    return ByLevel(tuple(s.index.to_numpy() for s in sexes), tuple(s.to_numpy() for s in sexes))


def banded_rho(e0):
    """MortCast takes rho from the five-year band of each target, without interpolating."""
    table = reference("deterministic/tables/pmd_rho.csv")
    sexes = [
        table[table.sex == s].pivot(index="e0_mid", columns="age", values="rho") for s in SEXES
    ]
    standard = ByLevel(
        tuple(s.index.to_numpy() for s in sexes),
        tuple(np.array([np.interp(range(101), s.columns, r) for r in s.to_numpy()]) for s in sexes),
    )
    return standard.at(e0 // 5 * 5 + 2.5).mean(axis=-2)


@pytest.mark.parametrize("case", ["last5", "last5_smoothed", "all_years"])
def test_lee_carter(case):
    [settings] = rows("lee_carter/cases", case).itertuples()
    parameters = rows("lee_carter/expected_parameters", case)
    years, mx = rates(rows("lee_carter/input", case))
    a = np.log(mx[years >= settings.a_first_year]).mean(axis=0)
    expected_a = parameters[["a_female", "a_male"]].to_numpy().T
    if settings.smoothing_df > 0:
        a[:, 1:] = smoothing_spline(a, settings.smoothing_df, n_knots=72)[:, 1:]
    assert error(a, expected_a) < (1e-3 if settings.smoothing_df > 0 else 1e-9)
    b = coherent_b(mx, expected_a)
    assert error(b, parameters.b.to_numpy()) < 1e-9
    assert error(ultimate_b(b), parameters.b_ultimate.to_numpy()) < 1e-9
    e0, recorded, expected = targets("lee_carter", case)
    assert (
        error(project_lee_carter(expected_a, b, e0, RULE)[0, recorded], expected) < SOLVED_EXACTLY
    )


def decline(case):
    e0, recorded, expected = targets("pmd", case)
    mx = project_decline(rates(rows("pmd/input", case))[1][0], banded_rho(e0), e0, RULE)
    return e0[0], mx[0], recorded, expected


def test_decline():
    _, mx, recorded, expected = decline("plain")
    assert error(mx[recorded], expected) < SOLVED_EXACTLY


def test_guarded_decline_wherever_mortcast_has_not_applied_its_one_year_guard():
    _, mx, recorded, expected = decline("guarded")
    assert error(mx[recorded, FEMALE], expected[:, FEMALE]) < SOLVED_EXACTLY
    is_uncrossed = np.logical_and.accumulate((mx[:, MALE] >= mx[:, FEMALE]).all(axis=1))[recorded]
    assert error(mx[recorded][is_uncrossed], expected[is_uncrossed]) < SOLVED_EXACTLY


def test_decline_meets_the_falling_target_that_mortcast_misses():
    e0, mx, recorded, expected = decline("target_falls")
    assert np.abs(life_table(mx, [FEMALE, MALE]).ex[..., 0] - e0).max() < 1e-4
    # MortCast's rates stay put while the target is below their e0.
    start = rates(rows("pmd/input", "target_falls"))[1][0]
    held = np.maximum(e0, life_table(start, [FEMALE, MALE]).ex[:, 0])[None]
    mx = project_decline(start, banded_rho(held), held, RULE)
    assert error(mx[0, recorded], expected) < SOLVED_EXACTLY


@pytest.mark.parametrize("case", ["west", "north"])
def test_blend(case):
    [settings] = rows("pmd_blend/cases", case).itertuples()
    e0, recorded, expected = targets("pmd_blend", case)
    own = extended_decline(rates(rows("pmd_blend/input", case))[1][0], banded_rho(e0), e0, RULE)
    weight = np.linspace(settings.weight_first, settings.weight_last, e0.shape[1])[:, None, None]
    blended = weight * own + (1 - weight) * family(settings.family).at(e0)
    mx = match_sexes(blended, np.ones(131), e0, RULE)
    assert error(mx[0, recorded], expected) < SOLVED_EXACTLY


@pytest.mark.parametrize("case", ["cd_west_female", "cd_north_male", "un_far_eastern_male"])
def test_model_life_table(case):
    [settings] = rows("model_life_table/cases", case).itertuples()
    mx = family(settings.family).at(np.full(2, settings.e0))[SEXES.index(settings.sex)]
    # MortCast rounds the weight between two levels to the nearest 1/49.
    assert error(mx, rows("model_life_table/expected", case).mx.to_numpy()) < 5e-3
