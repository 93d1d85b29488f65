import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from prospects.census.graduation import graduate_counts, split_groups
from prospects.errors import InputError
from shared_files import count_error, needs_shared, reference


@needs_shared
def test_matches_demotools():
    given_counts = reference("deterministic/graduate_mono/input.csv").groupby("case")
    expected = reference("deterministic/graduate_mono/expected.csv").groupby("case")
    assert len(expected) == 4
    for case, rows in given_counts:
        singles = graduate_counts(rows.age, rows.population)
        assert count_error(singles, expected.get_group(case).population) < 1e-7


@given(st.lists(st.tuples(st.integers(1, 10), st.floats(0, 1e7)), min_size=1, max_size=25))
def test_keeps_each_group_and_makes_nobody_negative(groups):
    widths, counts = map(np.array, zip(*groups, strict=True))
    limits = np.append(0, widths.cumsum())
    singles = split_groups(limits, counts)
    assert singles.min() >= 0
    assert np.add.reduceat(singles, limits[:-1]) == pytest.approx(counts, abs=1e-6)


def test_recovers_a_parabola():
    truth = 5000 - 0.5 * (np.arange(80) - 10.0) ** 2
    grouped = truth.reshape(-1, 5).sum(axis=1)
    assert split_groups(np.arange(0, 81, 5), grouped) == pytest.approx(truth)


@pytest.mark.parametrize(
    ("limits", "counts"), [([0, 5], [-1]), ([0, 5, 5], [1, 1]), ([0, 5], [1, 2])]
)
def test_rejects_what_is_no_partition(limits, counts):
    with pytest.raises(InputError):
        split_groups(limits, counts)
