import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from mortality.schedules import siler
from prospects.arrays import FEMALE, MALE
from prospects.errors import InputError
from prospects.lifetable import banded
from prospects.lifetable.abridged import abridge, abridged_table
from prospects.lifetable.complete import life_table
from prospects.lifetable.graduation import graduate_as_published, graduate_death_rates
from prospects.lifetable.pclm import ungroup_death_rates
from shared_files import SHARED, needs_shared, reference

ABRIDGED = [0, 1, *range(5, 101, 5)]


def grouped(mx, ages):
    table = life_table(mx, MALE)
    deaths, exposure = (np.add.reduceat(counts, ages, axis=-1) for counts in (table.dx, table.Lx))
    return deaths / exposure


def graduate(ages, mx, **options):
    result = graduate_death_rates(ages, [mx], [MALE], **options)
    return result.mx[0], str(result.method[0])


def e0(mx):
    return life_table(mx, MALE).ex[0]


@needs_shared
@pytest.mark.parametrize("case", ["low_female", "high_male"])
def test_pclm_agrees_with_ungroup(case):
    counts, expected = (
        reference(f"deterministic/pclm/{name}.csv").set_index("case").loc[[case]]
        for name in ("input", "expected")
    )
    result = ungroup_death_rates(np.diff([*counts.age, 125]), [counts.deaths], [counts.exposure])
    np.testing.assert_allclose(result.mx[0], expected.mx, rtol=1e-3)
    np.testing.assert_allclose(result.exposure[0], expected.exposure, rtol=5e-3)


@needs_shared
@pytest.mark.parametrize(
    ("case", "sex"), [("low_female", FEMALE), ("high_male", MALE), ("open_85", FEMALE)]
)
def test_published_graduation_agrees_with_demotools(case, sex):
    rates, expected = (
        reference(f"deterministic/abridged_to_single/{name}.csv").set_index("case").loc[[case]]
        for name in ("input", "expected")
    )
    mx = graduate_as_published(rates.age, [rates.mx], [sex]).mx[0]
    np.testing.assert_allclose(mx[:130], expected.mx[:130], rtol=1e-2)
    assert life_table(mx, sex).ex[0] == pytest.approx(expected.ex.iloc[0], abs=0.02)


@needs_shared
@pytest.mark.parametrize(("letter", "sex"), [("F", FEMALE), ("M", MALE)])
def test_official_tables_graduate_smoothly(letter, sex):
    wide = pd.read_csv(SHARED / f"data/wpp2022/mx{letter}5.txt", sep="\t").iloc[:, 3:].to_numpy()
    tables = wide.reshape(-1, 22, 30).transpose(0, 2, 1).reshape(-1, 22)
    by_e0 = abridged_table(tables, sex).ex[:, 0].argsort()
    tables = tables[np.concatenate([by_e0[:100], by_e0[::20], by_e0[-100:]])]
    result = graduate_death_rates(ABRIDGED, tables, sex)
    assert all(method.startswith("PCLM") for method in result.method)
    table = life_table(result.mx, sex)
    np.testing.assert_allclose(table.ex[:, 0], abridged_table(tables, sex).ex[:, 0], atol=1e-6)
    np.testing.assert_allclose(abridge(table, 100).mx, tables, rtol=0.01)
    # A zigzag of 10% up and down has second differences of 0.4.
    assert np.abs(np.diff(np.log(result.mx[:, 1:]), 2)).max() < 0.4


def test_band_algebra_agrees_with_dense_algebra():
    generator = np.random.default_rng(1)
    root = np.triu(np.tril(generator.normal(size=(9, 9)), 3)) + 4 * np.eye(9)
    matrix, values = root.T @ root, generator.normal(size=9)

    def band_of(dense):
        return np.column_stack([np.pad(np.diag(dense, k), (0, k)) for k in range(4)])

    band, solution, inverse = band_of(matrix), values.copy(), np.zeros((9, 4))
    banded.factorise(band)
    banded.solve(band, solution)
    banded.fill_inverse(band, inverse)
    np.testing.assert_allclose(solution, np.linalg.solve(matrix, values))
    np.testing.assert_allclose(inverse, band_of(np.linalg.inv(matrix)))


@pytest.mark.parametrize(
    "ages",
    [
        ABRIDGED,
        ABRIDGED[:14],
        [0, 1, *range(5, 131, 5)],
        [*range(0, 86, 5)],
        [0, 1, 2, 3, 4, *range(5, 96, 5)],
        [*range(0, 81, 10)],
        [0, 1, 5, *range(15, 76, 10)],
    ],
    ids=["abridged", "60+", "130+", "0-4", "0,1,2,3,4", "decades", "5-14"],
)
def test_any_partition_recovers_a_smooth_schedule(ages):
    truth = siler()
    rates = grouped(truth, ages)
    mx, method = graduate(ages, rates)
    assert "PCLM," in method
    assert ("infant rate modelled" in method) == (ages[1] > 1)
    # The steep fall of childhood ripples through some four groups. After them, constant rates
    # within groups would be out by 4% for each year of width.
    width = np.diff(ages).max()
    adult = slice(4 * width, min(ages[-1], 100))
    np.testing.assert_allclose(mx[adult], truth[adult], rtol=0.005 * width)
    np.testing.assert_allclose(grouped(mx, ages), rates, rtol=0.002)
    assert mx[0] == pytest.approx(truth[0], rel=0.1)
    assert e0(mx) == pytest.approx(e0(truth), abs=0.05)


def test_the_published_method_recovers_a_smooth_schedule():
    result = graduate_as_published(ABRIDGED, [grouped(siler(), ABRIDGED)], [MALE])
    np.testing.assert_allclose(result.mx[0, 20:95], siler()[20:95], rtol=0.03)


@given(arrays(float, 22, elements=st.floats(-1, 1)), st.floats(0.02, 12))
def test_noisy_tables_keep_their_life_expectancy(noise, level):
    rates = grouped(siler(level), ABRIDGED) * np.exp(noise * np.linspace(1, 0.5, 22))
    mx, _ = graduate(ABRIDGED, rates)
    assert np.all(np.isfinite(mx) & (mx > 0))
    assert mx[0] == rates[0]
    assert e0(mx) == pytest.approx(abridged_table(rates, MALE).ex[0], abs=1e-6)


@pytest.mark.parametrize("zeros", [[2], [2, 3], [0, 1, 2, 3], [20]])
def test_zero_groups_stay_zero_and_do_not_disturb_their_neighbours(zeros):
    rates = grouped(siler(0.1), ABRIDGED)
    smooth, _ = graduate(ABRIDGED, rates)
    rates[zeros] = 0.0
    mx, method = graduate(ABRIDGED, rates)
    is_zero = np.isin(np.searchsorted(ABRIDGED, np.arange(131), side="right") - 1, zeros)
    assert "zero rates kept" in method and not mx[is_zero].any()
    np.testing.assert_allclose(mx[:100][~is_zero[:100]], smooth[:100][~is_zero[:100]], rtol=0.5)


def test_very_high_old_age_rates_are_kept():
    ages = ABRIDGED[:20]
    rates = grouped(siler(5), ages)
    rates[-3:] = 0.60, 0.71, 0.83
    mx, _ = graduate(ages, rates)
    np.testing.assert_allclose(grouped(mx, ages)[-3:], rates[-3:], rtol=0.01)


@pytest.mark.parametrize("open_age", [85, 100, 110])
@pytest.mark.parametrize("factor", [0.6, 0.9, 1.0, 1.3, 2.0])
def test_single_ages_are_kept_and_the_open_rate_is_honoured(open_age, factor):
    rates = grouped(siler(), np.arange(open_age + 1))
    rates[[8, 9, open_age - 1]] = 0.0
    rates[-1] *= factor
    mx, _ = graduate(np.arange(open_age + 1), rates)
    np.testing.assert_array_equal(mx[:open_age], rates[:-1])
    assert life_table(mx, MALE).ex[open_age] == pytest.approx(1 / rates[-1])
    assert np.all(np.diff(mx[open_age:]) >= 0)


def test_single_ages_to_130_pass_through():
    mx, method = graduate(np.arange(131), siler())
    np.testing.assert_array_equal(mx, siler())
    assert method == "as given"


@pytest.mark.parametrize(
    ("open_rate", "keep"), [(0, True), (np.nan, True), (0.01, True), (1, False)]
)
def test_an_unusable_open_rate_is_replaced_and_reported(open_rate, keep):
    rates = np.append(grouped(siler(), ABRIDGED)[:-1], open_rate)
    mx, method = graduate(ABRIDGED, rates, keep_open_rate=keep)
    assert "open rate replaced by Kannisto" in method
    np.testing.assert_allclose(mx[100:], siler()[100:], rtol=0.07)


def test_a_table_does_not_depend_on_its_company():
    rates = grouped(np.array([siler(level) for level in (0.1, 1, 10)]), ABRIDGED)
    together = graduate_death_rates(ABRIDGED, rates, MALE).mx
    np.testing.assert_allclose(together, [graduate(ABRIDGED, row)[0] for row in rates], rtol=1e-9)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: graduate([0, 5, 60], [0.1, np.nan, 0.2]), r"age 5 of table \(0,\) is nan"),
        (lambda: graduate([5, 10, 60], [0.1, 0.1, 0.2]), "must start at 0"),
        (lambda: graduate([0, 1, 5], [0.1, 0.1, 0.2]), "open age must be at least"),
        (lambda: graduate([0, 60, 5], [0.1, 0.1, 0.2]), "increasing whole years"),
        (lambda: graduate([0, 5, 60], [0.0, 0.0, 0.2]), "table 0 has no positive rate"),
        (lambda: graduate_death_rates([0, 60], [[0.1, 0.2]], [7]), "sex must be"),
        (lambda: graduate_as_published([0, 5, 70], [[0.1] * 3], [MALE]), "needs ages 0, 1, 5"),
        (lambda: ungroup_death_rates([5, 5], [[3, 0]], [[9, 9]]), "deaths in group 1 of table 0"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
