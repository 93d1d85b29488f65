"""The net reproduction rate (Preston, Heuveline and Guillot 2001, chapter 5)."""

import numpy as np

from prospects.arrays import FERTILE, FIRST_FERTILE_AGE, N_FERTILE_AGES, Floats
from prospects.ccmpp.checks import for_kernel
from prospects.jit import kernel
from prospects.lifetable.complete import death_probability


@kernel
def _fill_lifetime_births(asfr: Floats, mx: Floats, a0: Floats, births: Floats) -> None:
    for row in range(births.size):
        alive, total = 1.0 - death_probability(mx[row, 0], a0[row]), 0.0
        for age in range(1, mx.shape[1]):
            deaths = alive * death_probability(mx[row, age], 0.5)
            alive -= deaths
            if age >= FIRST_FERTILE_AGE:
                total += asfr[row, age - FIRST_FERTILE_AGE] * (alive + 0.5 * deaths)
        births[row] = total


def net_reproduction_rate(asfr: Floats, srb: Floats, female_mx: Floats, a0: Floats) -> Floats:
    """Daughters per newborn girl, from `asfr` (..., 45), `female_mx` (..., n_ages) and her a0."""
    until_childbearing_ends = for_kernel(female_mx[..., : FERTILE.stop])
    births = np.empty(srb.size)
    _fill_lifetime_births(
        for_kernel(asfr).reshape(srb.size, N_FERTILE_AGES),
        until_childbearing_ends.reshape(srb.size, until_childbearing_ends.shape[-1]),
        for_kernel(a0).reshape(srb.size),
        births,
    )
    return births.reshape(srb.shape) / (1.0 + srb)
