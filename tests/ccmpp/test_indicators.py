import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from prospects.arrays import BOTH, FEMALE, FERTILE, MALE, RADIX
from prospects.ccmpp.indicators import both_sexes_rates, pooled_rates, summarise
from prospects.ccmpp.projection import project
from prospects.errors import InputError
from prospects.lifetable.complete import COALE_DEMENY, a0_by_rule, life_table


def arguments(inputs):
    run = project(**inputs)
    events = ("deaths", "exposure", "migration", "births", "births_by_sex", "a0")
    return (
        {"population": run.population[:-1]}
        | {name: getattr(run, name) for name in events}
        | {name: inputs[name] for name in ("asfr", "mx", "srb")}
    )


def test_counts_and_ratios_worked_by_hand():
    cells, asfr = np.ones((2, 131)), np.zeros(45)
    asfr[[4, 5, 20]] = 0.1, 0.4, 1.5
    population = cells * [[10], [12]] * (np.arange(131) < 75)
    found = summarise(
        population=population,
        deaths=cells * 0.2,
        exposure=cells * 10,
        migration=cells * -0.1,
        births=asfr * 10,
        births_by_sex=[8, 12],
        asfr=asfr,
        mx=cells * 0.02,
        a0=[0.5, 0.5],
        srb=1.5,
    ).indicators
    expected = {
        "population_1_january": 1650,
        "population_female": 750,
        "population_male": 900,
        "births": 20,
        "deaths": 52.4,
        "net_migration": -26.2,
        "exposure": 2620,
        "crude_birth_rate": 20 / 2620,
        "crude_death_rate": 0.02,
        "net_migration_rate": -0.01,
        "natural_change_rate": 20 / 2620 - 0.02,
        "tfr": 2,
        "grr": 0.8,
        "srb": 1.5,
        "mean_age_at_childbearing": (0.1 * 14.5 + 0.4 * 15.5 + 1.5 * 30.5) / 2,
        "birth_rate_10_14": 0.02,
        "birth_rate_15_19": 0.08,
        "e0_both": 50,
        "median_age": 37.5,
        "sex_ratio": 120,
        "child_dependency_ratio": 30,
        "old_age_dependency_ratio": 20,
        "total_dependency_ratio": 50,
    }
    assert {name: float(found[name]) for name in expected} == pytest.approx(expected)


@pytest.mark.parametrize("n_ages", [81, 101, 131])
def test_mortality_indicators_are_the_life_tables(invent, n_ages):
    given = arguments(invent(n_ages=n_ages))
    summary = summarise(**given)
    infants = given["deaths"][..., 0]
    pooled = given["deaths"].sum(axis=1) / given["exposure"].sum(axis=1)
    tables = {
        "female": life_table(given["mx"][:, FEMALE], FEMALE),
        "male": life_table(given["mx"][:, MALE], MALE),
        "both": life_table(pooled, BOTH, a0=np.average(given["a0"], axis=1, weights=infants)),
    }
    for index, (sex, table) in enumerate(tables.items()):
        expected = {f"e{age}": table.ex[:, age] for age in (0, 15, 65)} | {
            "infant_mortality": table.qx[:, 0],
            "under_five_mortality": 1 - table.lx[:, 5] / RADIX,
            "adult_mortality": 1 - table.lx[:, 60] / table.lx[:, 15],
        }
        for name, values in expected.items():
            assert_allclose(summary.indicators[f"{name}_{sex}"], values, rtol=1e-12)
        assert_allclose(summary.lx[:, index], table.lx[:, :101], rtol=1e-12)
        assert_allclose(summary.a0[:, index], table.ax[:, 0], rtol=1e-12)
        assert_allclose(summary.open_ex[:, index], table.ex[:, min(100, n_ages - 1)], rtol=1e-12)
    births = (given["asfr"] * tables["female"].Lx[:, FERTILE]).sum(axis=-1) / RADIX
    assert_allclose(summary.indicators["nrr"], births / (1 + given["srb"]), rtol=1e-12)


def test_an_empty_location_keeps_its_rates_and_has_no_ratios(invent):
    inputs = invent(migrants=0) | {"base": np.zeros((2, 131))}
    summary = summarise(**arguments(inputs), rule=COALE_DEMENY)
    undefined = {name for name, values in summary.indicators.items() if np.isnan(values).any()}
    ratios = {name for name in summary.indicators if "_rate" in name or "_ratio" in name}
    assert undefined == {*ratios, "median_age"}
    assert_array_equal(summary.indicators["srb"], inputs["srb"])
    mean = inputs["mx"].mean(axis=1)
    assert_allclose(summary.indicators["e0_both"], life_table(mean, BOTH, COALE_DEMENY).ex[:, 0])
    assert_allclose(summary.a0[:, BOTH], a0_by_rule(mean[:, 0], BOTH, COALE_DEMENY))


def test_ages_beyond_a_low_open_age_are_undefined(invent):
    found = summarise(**arguments(invent(n_ages=61))).indicators
    assert np.isnan([found["e65_male"], found["old_age_dependency_ratio"]]).all()
    assert np.isfinite([found["e15_male"], found["adult_mortality_male"]]).all()


def test_rows_may_have_any_shape(invent):
    given = arguments(invent(years=6))
    folded = {name: values.reshape(2, 3, *values.shape[1:]) for name, values in given.items()}
    flat, grid = summarise(**given), summarise(**folded)
    assert grid.lx.shape == (2, 3, 3, 101)
    for name, values in flat.indicators.items():
        assert_array_equal(grid.indicators[name], values.reshape(2, 3))
    none = summarise(**{name: values[:0] for name, values in given.items()})
    assert none.indicators["e0_both"].shape == (0,)


def test_mismatched_shapes_and_negative_rates_are_refused(invent):
    given = arguments(invent())
    with pytest.raises(InputError, match="deaths has shape"):
        summarise(**given | {"deaths": given["deaths"][:2]})
    with pytest.raises(InputError, match="must not be negative"):
        summarise(**given | {"mx": -given["mx"]})


def test_pooled_rates_fill_gaps_from_the_nearest_age():
    deaths = [[0, 1, 0, 0, 6, 0], [1, 2, 0, 0, 0, 0], [0] * 6]
    exposure = [[0, 10, 0, 1650, 20, 0], [10] * 6, [0] * 6]
    expected = [[0.1, 0.1, 0.1, 0, 0.3, 0.3], [0.1, 0.2, 0, 0, 0, 0.2], [np.nan] * 6]
    assert_allclose(pooled_rates(deaths, exposure), expected)


def test_both_sexes_pool_events_and_average_where_there_are_none():
    mx, exposure = np.array([[0.1, 0.1, 0.4], [0.5, 0.5, 0.6]]), np.array([[30, 0, 0], [10, 0, 0]])
    assert_allclose(both_sexes_rates(mx * exposure, exposure, mx), [0.2, 0.3, 0.5])
