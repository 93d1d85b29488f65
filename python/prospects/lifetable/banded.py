"""Symmetric positive definite band matrices.

A matrix A of order n is stored as `band` of shape (n, width), with band[i, j] = A[i, i + j].
"""

from prospects.arrays import Floats
from prospects.jit import fast_kernel


@fast_kernel
def factorise(band: Floats) -> None:
    """Overwrite A with its factors U'DU: 1/D in column 0, and the unit triangle U beside it."""
    n, width = band.shape
    for row in range(n):
        inverse = 1.0 / band[row, 0]
        band[row, 0] = inverse
        reach = min(width, n - row)
        for down in range(1, reach):
            multiplier = band[row, down] * inverse
            for across in range(down, reach):
                band[row + down, across - down] -= multiplier * band[row, across]
            band[row, down] = multiplier


@fast_kernel
def solve(factors: Floats, values: Floats) -> None:
    """Overwrite the right-hand side `values` with the solution."""
    n, width = factors.shape
    for row in range(n):
        value = values[row]
        for offset in range(1, min(width, n - row)):
            values[row + offset] -= factors[row, offset] * value
    for row in range(n - 1, -1, -1):
        value = values[row] * factors[row, 0]
        for offset in range(1, min(width, n - row)):
            value -= factors[row, offset] * values[row + offset]
        values[row] = value


@fast_kernel
def fill_inverse(factors: Floats, inverse: Floats) -> None:
    """Write the elements of the inverse that lie within the band (Takahashi's recurrence)."""
    n, width = factors.shape
    for row in range(n - 1, -1, -1):
        reach = min(width, n - row)
        diagonal = factors[row, 0]
        for across in range(1, reach):
            value = 0.0
            for down in range(1, reach):
                value -= factors[row, down] * inverse[row + min(down, across), abs(across - down)]
            inverse[row, across] = value
            diagonal -= factors[row, across] * value
        inverse[row, 0] = diagonal
