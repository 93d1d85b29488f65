import numpy as np
import pytest

from prospects.migration.patterns import distribute, formula_pattern
from prospects.migration.residual import residual_migration
from shared_files import count_error, needs_shared, reference


def by_sex(rows, value):
    return rows.pivot(index="sex", columns="age", values=value).to_numpy()


@needs_shared
def test_model_schedules_match_demotools():
    schedules = reference("deterministic/tables/migration_schedules.csv").groupby(
        ["family", "direction"]
    )
    expected = reference("deterministic/migration_model/expected.csv").groupby("case")
    cases = reference("deterministic/migration_model/cases.csv")
    assert len(cases) == 3
    for case in cases.itertuples():
        shares = by_sex(
            schedules.get_group((case.family, "in" if case.total > 0 else "out")), "share"
        )
        migrants = distribute(case.total, shares, case.open_age)
        assert count_error(migrants, by_sex(expected.get_group(case.case), "net_migration")) < 1e-10


@needs_shared
@pytest.mark.parametrize("method", ["stock", "cohort", "time"])
@pytest.mark.parametrize("year", [1990, 1995, 2000])
def test_residuals_match_demotools(method, year):
    def table(name, at=year):
        rows = reference(f"deterministic/migration_residual/{name}.csv")
        return rows[rows.year == at]

    opening, closing = (
        by_sex(table("input_population", at), "population") for at in (year, year + 5)
    )
    asfr = np.zeros(opening.shape[1])
    asfr[table("input_fertility").age // 5] = table("input_fertility").asfr
    survival = by_sex(table("input_survival"), "Sx")
    migrants = residual_migration(
        opening, closing, survival, asfr, table("input_srb").srb.item(), 5, method
    )
    expected = table("expected").query("case == @method")
    assert count_error(migrants, by_sex(expected, "net_migration")) < 1e-9


def test_the_residual_is_what_survival_leaves_unexplained():
    opening, survival = np.full((2, 4), 100.0), np.full((2, 4), 0.81)
    closing = np.tile([0, 81 + 18, 81, 162], (2, 1))
    inputs = (opening, closing, survival, np.zeros(4), 1.05, 1)
    assert residual_migration(*inputs)[0] == pytest.approx([0, 18, 0, 0])
    assert residual_migration(*inputs, "cohort")[0] == pytest.approx([10, 10, 0, 0])
    assert residual_migration(*inputs, "time")[0, :3] == pytest.approx([0, 36, -36 * 0.81])


def test_formula_patterns_peak_in_young_adults_and_keep_the_total():
    migrants = distribute(-1000.0, formula_pattern("male_labour"), open_age=60)
    assert migrants.sum(axis=1) == pytest.approx([-250, -750])
    assert 20 <= migrants[1, :60].argmin() <= 26
