import numpy as np
import pytest

from prospects.dates import describe_years, interpolate
from prospects.fertility.annual import graduate_fertility, implied_sex_ratios, single_age_fertility


def test_five_year_groups_keep_their_share_of_the_tfr():
    amounts = np.array([0.3, 1.0, 1.2, 0.8, 0.4, 0.1, 0.01])
    rates = single_age_fertility(np.arange(15, 50, 5), np.full(7, 5), amounts)
    assert rates.reshape(9, 5).sum(axis=1) == pytest.approx([0, *amounts, 0])
    assert np.all(np.diff(rates[5:14]) > 0)


def test_groups_are_births_over_women():
    women, amounts = np.exp(-0.03 * np.arange(45)), np.array([0.3, 1.0, 1.2, 0.8, 0.4, 0.1, 0.01])
    rates = graduate_fertility(np.arange(15, 50, 5), np.full(7, 5), amounts, women)
    births, exposure = (values.reshape(9, 5).sum(axis=1)[1:8] for values in (rates * women, women))
    assert 5 * births / exposure == pytest.approx(amounts, rel=2e-3)


def test_ages_outside_10_to_54_join_the_nearest():
    spans = np.append(np.ones(47, dtype=int), 0)
    rates = single_age_fertility(np.arange(8, 56), spans, np.ones(48))
    assert rates.tolist() == [3, *[1] * 43, 2]


def test_years_between_and_beyond_dates_are_filled_and_say_so():
    dates, at = np.array([2000.5, 2004.5]), np.array([1999.5, 2000.5, 2001.5, 2006.5])
    assert interpolate(dates, np.array([4.0, 2.0]), at) == pytest.approx([4, 4, 3.5, 2])
    assert describe_years(dates, np.ones(2), at) == ["held", "observed", "interpolated", "held"]


def test_the_implied_sex_ratio_allows_for_boys_dying_more():
    ratio = implied_sex_ratios(np.array([0.9e8, 1.1 * 0.8e8]), np.array([4.5, 4.0]))
    assert ratio == pytest.approx(1.1, abs=1e-4)
