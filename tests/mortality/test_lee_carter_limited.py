import numpy as np
import pytest

from mortality.schedules import AGES, both_sexes
from prospects.errors import InputError
from prospects.lifetable.complete import life_table
from prospects.mortality.lee_carter_limited import limited_lee_carter
from shared_files import needs_shared, reference

DATES = np.array([1960.5, 1975.5, 2010.5])


def declining(dates):
    """An exact Lee-Carter surface, on which women's rates fall twice as fast."""
    pace = np.outer([0.02, 0.01], np.exp(-AGES / 50))
    return both_sexes(2.0) * np.exp(-pace * (np.asarray(dates) - DATES[0])[:, None, None])


@needs_shared
@pytest.mark.parametrize(
    ("case", "tolerance"), [("plain", 1e-10), ("non_divergent", 1e-10), ("match_e0", 1e-4)]
)
def test_agrees_with_demotools(case, tolerance):
    observed, expected = (
        reference(f"deterministic/limited_lee_carter/{name}.csv")
        .set_index("case")
        .loc[[case]]
        .sort_values(["date", "sex", "age"])
        for name in ("input", "expected")
    )
    e0 = reference("deterministic/limited_lee_carter/input_e0.csv")
    targets = {"e0_dates": e0.date, "e0": e0[["female", "male"]]} if case == "match_e0" else {}
    predicted = limited_lee_carter(
        observed.date.unique(),
        observed.mx.to_numpy().reshape(4, 2, -1),
        expected.date.unique(),
        observed.age.unique(),
        non_divergent=case == "non_divergent",
        **targets,
    )
    np.testing.assert_allclose(predicted.ravel(), expected.mx, rtol=tolerance)


def test_an_exact_surface_is_recovered_within_and_beyond_its_dates():
    new = [1950.5, 1990.0, 2030.5]
    np.testing.assert_allclose(limited_lee_carter(DATES, declining(DATES), new), declining(new))


def test_non_divergence_holds_the_sex_ratio_before_the_first_date_only():
    mx = declining(DATES)
    before, after = limited_lee_carter(DATES, mx, [1940.5, 2020.5], non_divergent=True)
    np.testing.assert_allclose(before[1] / before[0], mx[0, 1] / mx[0, 0])
    assert np.all(before > mx[0])
    np.testing.assert_allclose(after, declining([2020.5])[0])


def test_life_expectancies_are_interpolated_and_met():
    mx = limited_lee_carter(
        DATES, declining(DATES), [1980], e0_dates=[1970, 1990], e0=[[68, 64], [72, 66]]
    )
    np.testing.assert_allclose(life_table(mx, [0, 1]).ex[0, :, 0], [70, 65], atol=1e-6)


def test_bad_input_is_named():
    mx = declining(DATES)
    with pytest.raises(InputError, match="3 or more increasing dates"):
        limited_lee_carter(DATES[:2], mx[:2], [1970])
    with pytest.raises(InputError, match="male life expectancy of 110 at 1970"):
        limited_lee_carter(DATES, mx, [1970], e0_dates=[1970], e0=[[70, 110]])
    with pytest.raises(InputError, match="1980 is outside"):
        limited_lee_carter(DATES, mx, [1980], e0_dates=[1970], e0=[[70, 65]])
    mx[1, 0, 8] = 0.0
    with pytest.raises(InputError, match=r"female death rate of age group 8 at 1975\.5"):
        limited_lee_carter(DATES, mx, [1970])
