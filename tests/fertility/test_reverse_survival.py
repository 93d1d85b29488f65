import duckdb
import numpy as np
import pandas as pd
import pytest

from prospects.errors import InputError
from prospects.fertility.reverse_survival import reverse_survive
from prospects.lifetable.complete import life_table
from prospects.tables.reverse_survival import reverse_survival_of_censuses
from shared_files import needs_shared, reference

AGES = np.arange(131)
MX = 0.001 + 0.04 * np.exp(-1.5 * AGES) + 0.00004 * np.exp(0.09 * AGES)
SHARES = np.exp(-(((np.arange(10, 55) - 28) / 7) ** 2))
YEARS = np.arange(1990, 2010)


@needs_shared
@pytest.mark.parametrize("case", ["high_fertility", "low_fertility"])
def test_matches_fertestr(case):
    children, women, mortality, pattern, expected = (
        reference(f"deterministic/reverse_survival/{name}.csv").query(f"case == '{case}'")
        for name in [
            "input_children",
            "input_women",
            "input_mortality",
            "input_pattern",
            "expected",
        ]
    )
    result = reverse_survive(
        children.population[:15],
        women.population[:11],
        child_standard=children.lx_standard,
        women_standard=women.lx_standard,
        q0_5=mortality.q0_5,
        q15_45=mortality.q15_45,
        recent_pattern=pattern.asfr_recent,
        earlier_pattern=pattern.asfr_earlier,
    )
    # fertestr rounds its intermediate values to four or five decimals.
    np.testing.assert_allclose(result.births, expected.births, rtol=1e-4)
    np.testing.assert_allclose(result.tfr, expected.tfr, rtol=1e-3)


def stationary_census(width, open_age=80, process="Census"):
    """The observations from a stationary population, and the TFR that keeps it so."""
    lived = life_table([MX, MX], [0, 1]).Lx * np.array([[1], [1.05]])
    tfr = 205_000 / (lived[0, 10:55] @ SHARES / SHARES.sum())
    starts = np.arange(0, open_age + 1, width)
    census = pd.concat(
        pd.DataFrame(
            {
                "sex": sex,
                "age_start": starts,
                "age_span": pd.array([*np.diff(starts), None], dtype="Int64"),
                "value": np.add.reduceat(counts, starts),
            }
        )
        for sex, counts in zip(["female", "male"], lived, strict=True)
    ).assign(
        component="population",
        indicator="population",
        location_id=4,
        table_id=1,
        series_id="census",
        time_start=2000.25,
        time_span=0.0,
        process=process,
        tier=1,
        is_future=False,
    )
    rates = pd.DataFrame(
        {"location_id": 4, "year": year, "mx_female": MX, "mx_male": MX, "asfr": SHARES}
        for year in YEARS
    )
    session = duckdb.connect()
    chosen, by_year = session.from_df(census), session.from_df(rates)
    return reverse_survival_of_censuses(chosen, by_year, by_year, YEARS).to_pandas(), tfr


@pytest.mark.parametrize("width", [1, 5])
def test_recovers_the_fertility_of_a_stationary_population(width):
    observed, tfr = stationary_census(width)
    np.testing.assert_allclose(observed.time_mid, 2000.25 - np.arange(width / 2, 15, width))
    # The method takes infants' years lived, and person-years from logits, only approximately.
    np.testing.assert_allclose(observed.tfr, tfr, rtol=5e-3)


@pytest.mark.parametrize("change", [{"open_age": 60}, {"process": "Estimate"}])
def test_needs_a_census_with_ages_to_65(change):
    assert stationary_census(5, **change)[0].empty


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"children": np.ones(14)}, "children must be 15"),
        ({"women": np.zeros(11)}, "women of childbearing age"),
        ({"q0_5": [0.1, 0.1, 1]}, "between 0 and 1"),
        ({"q15_45": [0.1, 0.1, 0.99]}, "cannot be moved"),
        ({"recent_pattern": np.zeros(8)}, "all zeros"),
    ],
)
def test_rejects_bad_input(change, message):
    survivors = life_table(MX, 0).lx / 100_000
    inputs = {
        "children": np.ones(15),
        "women": np.ones(11),
        "child_standard": survivors[:16],
        "women_standard": survivors[10:66:5],
        "q0_5": [0.05] * 3,
        "q15_45": [0.2] * 3,
        "recent_pattern": np.ones(8),
        "earlier_pattern": np.ones(8),
    }
    with pytest.raises(InputError, match=message):
        reverse_survive(**inputs | change)
