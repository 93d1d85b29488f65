"""The truncated normal distribution, for kernels. Both functions hold far into the tails."""

import math

import numpy as np

from prospects.jit import kernel

_ROOT_HALF = math.sqrt(0.5)


@kernel
def log_mass(mean: float, sd: float, lowest: float, highest: float) -> float:
    """The logarithm of a normal distribution's probability between two limits."""
    low, high = (lowest - mean) / sd, (highest - mean) / sd
    if low + high < 0:
        low, high = -high, -low
    if low < -6:
        return 0.0
    if low > 30:  # Where erfc underflows, the tail is exponential.
        inside = -math.expm1(-low * (high - low))
        return -low * low / 2 + math.log(inside / (low * math.sqrt(2 * math.pi)))
    return math.log((math.erfc(low * _ROOT_HALF) - math.erfc(high * _ROOT_HALF)) / 2)


@kernel
def draw(rng: np.random.Generator, mean: float, sd: float, lowest: float, highest: float) -> float:
    """One exact draw, by rejection (Robert 1995, Statistics and Computing 5)."""
    low, high = (lowest - mean) / sd, (highest - mean) / sd
    if low + high < 0:
        low, high, sd = -high, -low, -sd
    nearest = max(low, 0.0)
    while True:
        if high * high - nearest * nearest < 3:
            x = low + (high - low) * rng.random()
            if x * x - nearest * nearest <= 2 * rng.standard_exponential():
                break
        elif low > 0:
            rate = (low + math.sqrt(low * low + 4)) / 2
            x = low + rng.standard_exponential() / rate
            if x < high and (x - rate) ** 2 <= 2 * rng.standard_exponential():
                break
        else:
            x = rng.standard_normal()
            if not (x <= low or x >= high):
                break
    return mean + sd * x
