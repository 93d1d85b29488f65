"""Matrix products without BLAS, whose threads are slow on busy cores and can move last digits."""

import numpy as np

from prospects.arrays import Floats
from prospects.jit import fast_kernel


@fast_kernel
def inner_products(rows: Floats, others: Floats) -> Floats:
    """`rows @ others.T`, for two C-ordered matrices of equal width."""
    result = np.empty((len(rows), len(others)))
    for row in range(len(rows)):
        for other in range(len(others)):
            total = 0.0
            for index in range(rows.shape[1]):
                total += rows[row, index] * others[other, index]
            result[row, other] = total
    return result
