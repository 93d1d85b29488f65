"""Annual single-age fertility from grouped tables at irregular dates."""

import numpy as np

from prospects.arrays import FEMALE, FIRST_FERTILE_AGE, MALE, N_FERTILE_AGES, Floats, Ints
from prospects.census.graduation import split_groups

USUAL_SEX_RATIO = 1.05
# The range of sex ratios at birth without sex selection (WPP 2022 methodology, I.B.4).
NATURAL_SEX_RATIOS = (1.03, 1.07)


def single_age_fertility(age_start: Ints, age_span: Ints, amounts: Floats) -> Floats:
    """Fertility at ages 10 to 54, shape (..., 45), from each group's part of the TFR (..., n).

    A monotonic spline splits the groups. An open group, of span 0, counts as one year. What falls
    outside the range joins its nearest age, so the TFR is kept.
    """
    limits = np.append(age_start, age_start[-1] + max(age_span[-1], 1))
    # Empty ages on both sides bring the curve down to zero at the ends of childbearing.
    padded = np.concatenate([[limits[0] - 1], limits, [limits[-1] + 1]])
    nothing = np.zeros_like(amounts[..., :1])
    singles = split_groups(padded, np.concatenate([nothing, amounts, nothing], axis=-1))[..., 1:-1]
    position = np.clip(np.arange(limits[0], limits[-1]) - FIRST_FERTILE_AGE, 0, N_FERTILE_AGES - 1)
    rates = np.zeros((N_FERTILE_AGES, *amounts.shape[:-1]))
    np.add.at(rates, position, np.moveaxis(singles, -1, 0))
    return np.moveaxis(rates, 0, -1)


def graduate_fertility(age_start: Ints, age_span: Ints, amounts: Floats, women: Floats) -> Floats:
    """`single_age_fertility`, such that each group's births over its women give the group's rate.

    `women` (..., 45) need only have the right shape by age. In a growing population the young of
    each group outnumber the old, and ignoring that loses about 0.2% of births.
    """
    ages = FIRST_FERTILE_AGE + np.arange(N_FERTILE_AGES)
    rates = single_age_fertility(age_start, age_span, amounts)
    corrected = amounts.copy()
    for group, (start, span) in enumerate(zip(age_start, age_span, strict=True)):
        inside = (ages >= start) & (ages < start + span)
        if inside.sum() > 1:
            plain = rates[..., inside].mean(axis=-1) * women[..., inside].sum(axis=-1)
            weighted = (rates * women)[..., inside].sum(axis=-1)
            corrected[..., group] *= np.divide(
                plain, weighted, out=np.ones_like(plain), where=weighted > 0
            )
    return single_age_fertility(age_start, age_span, corrected)


def implied_sex_ratios(children: Floats, person_years: Floats) -> Floats:
    """The sex ratios at birth that leave these children under 5, given 5L0 for a radix of 1.

    Both have shape (..., 2). Small populations are drawn towards the usual ratio, as if 2,000
    more girls and their share of boys had been born.
    """
    born = children * 5 / person_years
    return (born[..., MALE] + 2000 * USUAL_SEX_RATIO) / (born[..., FEMALE] + 2000)
