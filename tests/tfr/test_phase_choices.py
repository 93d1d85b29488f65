import duckdb
import numpy as np
import pyarrow as pa
import pytest

from prospects.errors import InputError
from prospects.tables.tfr import phases_table

YEARS = np.arange(1950, 2022)
RECOVERED = np.interp(YEARS, [1950, 1955, 1980, 1993, 2021], [5.8, 6, 1.6, 1.3, 1.9])
ROSE_ONCE = np.interp(YEARS, [1950, 1980, 2003, 2008, 2021], [3, 1.8, 1.4, 1.6, 1.3])


def phases(tfr, phase2="detect", phase3="detect", spans=1):
    history = {"location_id": 0 * YEARS + 4, "year": YEARS, "tfr": tfr}
    history["observed_span_years"] = 0 * YEARS + spans
    choice = {
        "location_id": 4,
        "informs_world": True,
        "phase2_start": phase2,
        "phase3_start": phase3,
    }
    connection = duckdb.connect()
    relations = map(connection.from_arrow, (pa.table(history), pa.Table.from_pylist([choice])))
    return phases_table(*relations, 1950).to_pylist()[0]


@pytest.mark.parametrize(
    ("tfr", "choices", "expected"),
    [
        (RECOVERED, ("detect", "detect"), (1955, 1998)),
        (RECOVERED, ("1960", "2005"), (1960, 2005)),
        (RECOVERED, ("none", "none"), (None, None)),
        (RECOVERED, ("1900", "unlisted"), (None, None)),
        (RECOVERED, ("detect", "listed"), (1955, 1998)),
        (ROSE_ONCE, ("detect", "detect"), (None, None)),
        (ROSE_ONCE, ("detect", "listed"), (None, 2008)),
        (np.linspace(3, 1.5, 72), ("detect", "listed"), (None, 2022)),
    ],
)
def test_choices_set_the_phases(tfr, choices, expected):
    row = phases(tfr, *choices)
    assert (row["phase2_start_year"], row["phase3_start_year"]) == expected


def test_filled_years_are_not_observations():
    row = phases(RECOVERED, spans=np.where((YEARS % 5 == 2) & (YEARS < 2015), 5, 0))
    assert (row["phase2_transitions"], row["phase3_transitions"]) == (8, 2)
    assert row["unobserved_years"] == 9


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        (("2030", "none"), "after the estimates"),
        (("detect", "2030"), "after base_year"),
        (("1990", "none"), "cannot start in 1990"),
        (("1960", "1958"), "not after the start of phase II"),
    ],
)
def test_impossible_choices_are_refused(choices, cause):
    with pytest.raises(InputError, match=f"location 4: .*{cause}"):
        phases(RECOVERED, *choices)
