"""The double-logistic curve of gains in female life expectancy, and its priors.

Raftery, Chunn, Gerland and Ševčíková (2013), Demography 50. The four deltas are spans of e0 in
years; k is the peak gain and z the lasting one, in years per step.
"""

from typing import NamedTuple

import numba
import numpy as np

from prospects.arrays import Floats
from prospects.bayes.vector_math import exp
from prospects.jit import fast_kernel

PARAMETERS = ("delta1", "delta2", "delta3", "delta4", "k", "z")
K, Z = 4, 5
LEAST_SPAN, GREATEST_SPAN = 30.0, 86.0  # Of the four deltas together.

_STEEPNESS = float(np.log(81))  # A logistic goes from 10% to 90% within its span.


class Priors(NamedTuple):
    """Table II.1 for annual steps, each of shape (6,).

    A world mean is normal about `centre` with SD `spread`. The precision of countries about it is
    gamma with shape 2 and rate `scale` squared. All lie between 0 and `highest`.
    """

    centre: Floats
    spread: Floats
    scale: Floats
    highest: Floats


@numba.njit(forceinline=True, fastmath={"contract"}, error_model="numpy")
def phases(e0: float, d1: float, d2: float, d3: float, d4: float) -> tuple[float, float]:
    """What multiplies k, and what multiplies z, in the expected gain."""
    # Capped so that the product of the two cannot overflow.
    rise = 1.0 + exp(min(_STEEPNESS / d2 * (d1 + d2 / 2 - e0), 300.0))
    fall = 1.0 + exp(min(_STEEPNESS / d4 * (d1 + d2 + d3 + d4 / 2 - e0), 300.0))
    inverse = 1.0 / (rise * fall)
    return (fall - rise) * inverse, rise * inverse


@fast_kernel
def expected_gain(e0: Floats, curves: Floats) -> Floats:
    """The gain in one step from each e0 of shape (n,), on its own curve of shape (6, n)."""
    gain = np.empty(len(e0))
    for i in range(len(e0)):
        peak, lasting = phases(e0[i], curves[0, i], curves[1, i], curves[2, i], curves[3, i])
        gain[i] = curves[K, i] * peak + curves[Z, i] * lasting
    return gain
