"""Exponential and logarithm that the compiler can vectorise, unlike the C library's.

Both are inlined into the calling kernel, and are accurate to about 1e-13.
"""

from typing import Any

import numba
import numpy as np
from numba.extending import intrinsic

_LN2 = 0.6931471805599453
_ROUNDER = 1.5 * 2.0**52  # Adding it leaves the nearest integer in the lowest bits.
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD


def _reinterpret(source: Any, target: Any) -> Any:
    def typed(typing_context: Any, value: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return builder.bitcast(arguments[0], context.get_value_type(target))

        return target(source), generate

    return intrinsic(typed)


_bits = _reinterpret(numba.float64, numba.int64)
_from_bits = _reinterpret(numba.int64, numba.float64)


# No reassociation here, which would cancel the rounding constant.
@numba.njit(forceinline=True, fastmath={"contract"}, error_model="numpy")
def exp(x: float) -> float:
    """e to the power x, with x held within [-700, 700]."""
    x = min(max(x, -700.0), 700.0)
    shifted = x * (1 / _LN2) + _ROUNDER
    r = x - (shifted - _ROUNDER) * _LN2
    series = 1 / 40320 + r * (1 / 362880 + r * (1 / 3628800))
    series = 1 / 24 + r * (1 / 120 + r * (1 / 720 + r * (1 / 5040 + r * series)))
    series = 1.0 + r * (1.0 + r * (0.5 + r * (1 / 6 + r * series)))
    return float(series * _from_bits((_bits(shifted) + 1023) << 52))


@numba.njit(forceinline=True, fastmath={"contract"}, error_model="numpy")
def log(x: float) -> float:
    """The natural logarithm of a positive, finite, normal number."""
    offset = np.uint64(_bits(x) - _SQRT_HALF_BITS + (1023 << 52))
    exponent = np.int64(offset >> np.uint64(52)) - 1023
    mantissa = _from_bits(_bits(x) - (exponent << 52))
    s = (mantissa - 1.0) / (mantissa + 1.0)
    z = s * s
    series = 1 / 9 + z * (1 / 11 + z * (1 / 13 + z * (1 / 15)))
    series = 1.0 + z * (1 / 3 + z * (1 / 5 + z * (1 / 7 + z * series)))
    return float(2.0 * s * series + _LN2 * (_from_bits(_bits(_ROUNDER) + exponent) - _ROUNDER))
