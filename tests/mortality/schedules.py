"""Made-up death rates of a realistic shape."""

import numpy as np

AGES = np.arange(131)


def siler(level=1.0):
    """Falling childhood, constant and logistic old-age mortality; e0 is about 70 at level 1."""
    odds = 3e-5 * level**0.3 * np.exp(0.1 * AGES)
    return level * (0.025 / (1 + AGES) ** 3 + 6e-4) + odds / (1 + odds)


def both_sexes(*levels):
    """Shape (n_levels, 2, 131), with higher mortality among men."""
    return np.array([[siler(level), siler(1.4 * level)] for level in levels])
