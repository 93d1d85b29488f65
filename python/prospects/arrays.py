"""Array types and the axis conventions that all the mathematics shares.

Age is the last axis and starts at 0. Sex comes before it: female, then male.
"""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

FEMALE, MALE, BOTH = 0, 1, 2
SEXES = ("female", "male")

OPEN_AGE = 130
N_AGES = OPEN_AGE + 1
PUBLISHED_OPEN_AGE = 100

FIRST_FERTILE_AGE = 10
N_FERTILE_AGES = 45
FERTILE = slice(FIRST_FERTILE_AGE, FIRST_FERTILE_AGE + N_FERTILE_AGES)

RADIX = 100_000.0
