"""Against the outputs of the UN's ccmppWPP. docs/methods/projection.md lists the differences."""

import functools

import numpy as np
import pytest
from numpy.testing import assert_allclose

from prospects.arrays import BOTH, FEMALE, MALE, SEXES
from prospects.ccmpp.indicators import both_sexes_rates, summarise
from prospects.ccmpp.projection import project
from prospects.ccmpp.scenarios import scenario_fertility, scenario_migration, scenario_mortality
from prospects.ccmpp.step import advance
from prospects.lifetable.complete import life_table
from prospects.projection_files import read_inputs
from shared_files import SHARED, count_error, needs_shared, reference

pytestmark = needs_shared

UNGUARDED = ["canada", "mexico", "canada_even"]
EVENTS = {
    "deaths_cohort": "deaths_cohort",
    "deaths": "deaths",
    "exposure": "exposure",
    "migration": "migration_applied",
}
# The tool closes its tables with L = l/2, which is what an open rate of 2 gives.
TOOLS_OPEN_RATE = 2.0


@functools.cache
def inputs_of(case):
    return read_inputs(SHARED / "reference/deterministic/ccmpp_1x1" / case)


@functools.cache
def expected_table(case, name):
    suffix = ".csv" if name == "births" else ".csv.gz"
    return reference(f"deterministic/ccmpp_1x1/{case}/expected_{name}{suffix}")


def grid(table, column, sexes=SEXES):
    by_sex = [table[table.sex == sex].pivot(index="year", columns="age") for sex in sexes]
    return np.stack([rows[column].to_numpy() for rows in by_sex], axis=1)


def closed_like_the_tool(mx):
    return np.concatenate([mx[..., :-1], np.full_like(mx[..., -1:], TOOLS_OPEN_RATE)], axis=-1)


def run_of(case, **changes):
    names = ("base", "mx", "asfr", "srb", "migration", "rule", "timing")
    return project(**{name: getattr(inputs_of(case), name) for name in names} | changes)


def count_errors(case, run, cells):
    population = grid(expected_table(case, "population"), "population")
    errors = {"population": count_error(run.population[1:][cells], population[1:][cells])}
    for field, column in EVENTS.items():
        expected = grid(expected_table(case, "events"), column)
        errors[field] = count_error(getattr(run, field)[cells], expected[cells])
    return errors


@pytest.mark.parametrize("case", UNGUARDED)
def test_counts_below_the_closing_ages(case):
    run = run_of(case)
    assert max(count_errors(case, run, np.s_[..., :129]).values()) < 1e-9
    assert count_error(run.births.ravel(), expected_table(case, "births").births) < 1e-9


@pytest.mark.parametrize("case", UNGUARDED)
def test_the_closing_rule_is_the_only_difference_at_the_last_ages(case):
    mx = inputs_of(case).mx
    run = run_of(case, mx=closed_like_the_tool(mx))
    run.exposure[..., -1] = run.deaths[..., -1] / mx[..., -1]
    assert max(count_errors(case, run, np.s_[...]).values()) < 1e-9


def test_stress_case_balances_and_agrees_wherever_no_guard_acts():
    inputs, run = inputs_of("stress_end"), run_of("stress_end")
    change = np.diff(run.population.sum(axis=-1), axis=0)
    events = run.births_by_sex - run.deaths.sum(axis=-1) + run.migration.sum(axis=-1)
    assert_allclose(change, events, rtol=0, atol=1e-6)
    assert run.population.min() == 0

    applied = grid(expected_table("stress_end", "events"), "migration_applied")
    reached = (np.abs(applied - inputs.migration) > 1e-9) | (run.migration != inputs.migration)
    assert reached.any()
    for year in range(1, len(reached)):
        # A guard's effect moves up with its cohort, touches deaths at two ages, and alters births.
        reached[year] |= reached[year - 1]
        reached[year, :, 1:] |= reached[year - 1, :, :-1]
        reached[year, :, 0] |= reached[year - 1, FEMALE, 10:55].any()
    reached[..., 129:] = True
    assert reached.mean() < 0.3
    assert max(count_errors("stress_end", run, ~reached).values()) < 1e-9


def tools_events(case):
    """The tool's own counts, which in the stress case its guards have altered."""
    events = expected_table(case, "events")
    births = expected_table(case, "births").births.to_numpy().reshape(-1, 45)
    srb = inputs_of(case).srb[:, None]
    return {field: grid(events, EVENTS[field]) for field in ("deaths", "exposure", "migration")} | {
        "population": grid(expected_table(case, "population"), "population")[:-1],
        "births": births,
        "births_by_sex": births.sum(axis=1, keepdims=True) * srb ** [0, 1] / (1 + srb),
    }


def events_of(case):
    if case == "stress_end":
        return tools_events(case)
    run = run_of(case)
    names = ("deaths", "exposure", "migration", "births", "births_by_sex")
    return {name: getattr(run, name) for name in names} | {"population": run.population[:-1]}


@pytest.mark.parametrize("case", [*UNGUARDED, "stress_end"])
def test_life_tables(case):
    mx, events = inputs_of(case).mx, events_of(case)
    both = both_sexes_rates(events["deaths"], events["exposure"], mx)
    rates = closed_like_the_tool(np.concatenate([mx, both[:, None]], axis=1))
    # The tool gives its table of both sexes the male a0.
    tables = life_table(rates, [FEMALE, MALE, MALE])
    for column in ("mx", "ax", "lx", "Lx", "Sx", "ex"):
        expected = grid(expected_table(case, "life_table"), column, (*SEXES, "both"))
        found = getattr(tables, column)
        assert_allclose(found[:, :BOTH, :-1], expected[:, :BOTH, :-1], rtol=1e-9)
        if column != "ex":
            # Pooled rates at the last two ages depend on the closing rule, and so does every ex.
            assert_allclose(found[:, BOTH, :129], expected[:, BOTH, :129], rtol=1e-9)


def rounded_like_the_tool(counts, decimals):
    grouped = np.zeros_like(counts)
    grouped[..., :100], grouped[..., 100] = counts[..., :100], counts[..., 100:].sum(axis=-1)
    return grouped.round(decimals)


@pytest.mark.parametrize("case", [*UNGUARDED, "stress_end"])
def test_indicators(case):
    inputs, events = inputs_of(case), events_of(case)
    rates = {"asfr": inputs.asfr, "mx": inputs.mx, "srb": inputs.srb, "a0": run_of(case).a0}
    exact = summarise(**events, **rates)
    events["population"] = events["population"].round()
    for name in ("deaths", "exposure", "migration"):
        events[name] = rounded_like_the_tool(events[name], 3)
    rounded = summarise(**events, **rates).indicators

    found = {
        ("population_1jan", "both"): rounded["population_1_january"],
        ("population_1jan", "female"): rounded["population_female"],
        ("population_1jan", "male"): rounded["population_male"],
        ("cbr", "both"): 1000 * rounded["crude_birth_rate"],
        ("cdr", "both"): 1000 * rounded["crude_death_rate"],
        ("cnmr", "both"): 1000 * rounded["net_migration_rate"],
        ("natural_change_rate", "both"): 1000 * rounded["natural_change_rate"],
        ("mac", "both"): rounded["mean_age_at_childbearing"],
        ("sex_ratio_1jan", "both"): rounded["sex_ratio"],
        ("median_age_1jan", "both"): rounded["median_age"] - 1,
    }
    for name in ("births", "deaths", "net_migration", "tfr", "grr", "nrr", "srb"):
        found[name, "both"] = rounded[name]
    names = {"e15": "e15", "e65": "e65", "45q15": "adult_mortality"}
    with_a0 = {"e0": "e0", "1q0": "infant_mortality", "5q0": "under_five_mortality"}
    for sex in (*SEXES, "both"):
        for theirs, ours in (names if sex == "both" else names | with_a0).items():
            found[theirs, sex] = exact.indicators[f"{ours}_{sex}"]

    expected = expected_table(case, "indicators").set_index(["indicator", "sex", "year"]).value
    for (name, sex), values in found.items():
        wanted = expected[[(name, sex, year) for year in inputs.years]]
        assert_allclose(values, wanted, rtol=1e-6, err_msg=f"{name}, {sex}")


@pytest.mark.parametrize("case", ["sweden_even", "sweden_end"])
def test_five_year_step(case):
    settings = reference("deterministic/ccmpp_5x5/cases.csv").set_index("case").loc[case]
    given, expected = (
        reference(f"deterministic/ccmpp_5x5/{name}.csv").set_index("case").loc[case]
        for name in ("input", "expected")
    )

    def by_sex(column):
        return column.to_numpy().reshape(2, -1)

    step = advance(
        by_sex(given.population),
        by_sex(given.Sx),
        by_sex(given.asfr)[FEMALE],
        settings.srb,
        by_sex(given.net_migration),
        settings.step,
        settings.migration_timing,
    )
    assert count_error(step.population, by_sex(expected.population)) < 1e-12
    assert count_error(step.deaths_cohort, by_sex(expected.deaths_cohort)) < 1e-12
    assert count_error(step.births, by_sex(expected.births)[FEMALE]) < 1e-12
    if case == "sweden_even":
        textbook = by_sex(expected.textbook_population)[FEMALE]
        assert_allclose(step.population[FEMALE], textbook, rtol=0, atol=0.5)


VARIANTS = {
    "medium": ("medium", "medium", "medium"),
    "low_fert": ("low", "medium", "medium"),
    "high_fert": ("high", "medium", "medium"),
    "constant_fert": ("constant", "medium", "medium"),
    "instant_replacement_fert": ("replacement", "medium", "medium"),
    "instant_zero_mig": ("replacement", "medium", "zero"),
    "momentum": ("replacement", "constant", "zero"),
    "no_change": ("constant", "constant", "medium"),
    "constant_mort": ("medium", "constant", "medium"),
    "zero_mig": ("medium", "medium", "zero"),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_variants(variant):
    fertility, mortality, migration = VARIANTS[variant]
    canada, start = inputs_of("canada"), 2000 - 1950
    medium_mx, srb = closed_like_the_tool(canada.mx[start:]), canada.srb[start:]
    # The tool sets replacement fertility under medium mortality, even for momentum.
    asfr, _ = scenario_fertility(
        fertility, canada.asfr[start:], srb, medium_mx[:, FEMALE], pattern=canada.asfr[start - 1]
    )
    run = project(
        grid(expected_table("canada", "population"), "population")[start],
        scenario_mortality(mortality, medium_mx),
        asfr,
        srb,
        scenario_migration(migration, canada.migration[start:]),
    )

    def expected(name):
        table = reference(f"deterministic/variants/expected_{name}.csv")
        return table[table.variant == variant]

    assert_allclose(asfr.ravel(), expected("fertility").asfr, rtol=1e-9)
    assert count_error(run.population[-1:], grid(expected("population"), "population")) < 1e-9
    assert count_error(run.population[1:].sum(axis=(1, 2)), expected("total").population) < 1e-9
