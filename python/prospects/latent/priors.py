"""Priors of standard deviations, as densities of their logarithms, up to a constant."""

import math
from dataclasses import dataclass

import numpy as np

from prospects.arrays import Floats


@dataclass(frozen=True)
class Penalised:
    """The penalised-complexity prior with P(sd > `upper`) = `tail` (Simpson and others, 2017)."""

    upper: float
    tail: float = 0.01

    def terms(self, sd: Floats) -> tuple[Floats, Floats, Floats]:
        """The log density, and the upward and downward parts of its slope in log sd."""
        penalty = -math.log(self.tail) / self.upper * sd
        return np.log(sd) - penalty, np.ones_like(sd), penalty


@dataclass(frozen=True)
class GammaPrecision:
    """A gamma prior on 1 / sd²."""

    shape: float
    rate: float

    def terms(self, sd: Floats) -> tuple[Floats, Floats, Floats]:
        """The log density, and the upward and downward parts of its slope in log sd."""
        penalty = self.rate / sd**2
        density = -2 * self.shape * np.log(sd) - penalty
        return density, 2 * penalty, np.full_like(sd, 2 * self.shape)


Prior = Penalised | GammaPrecision
