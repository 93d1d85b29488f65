"""Standard schedules tabulated by sex and level of life expectancy."""

from dataclasses import dataclass

import numpy as np

from prospects.arrays import SEXES, Floats
from prospects.errors import InputError


@dataclass(frozen=True)
class ByLevel:
    """For each sex, increasing `levels` of e0 (n_levels,) and `values` (n_levels, n_ages).

    Holds a family of model life tables (United Nations 1982; Coale and Demeny 1983), or
    patterns of mortality decline.
    """

    levels: tuple[Floats, ...]
    values: tuple[Floats, ...]

    def __post_init__(self) -> None:
        for sex, levels, values in zip(SEXES, self.levels, self.values, strict=True):
            if len(levels) < 2 or len(values) != len(levels) or not np.all(np.diff(levels) > 0):
                raise InputError(f"two or more increasing {sex} levels are needed, not {levels}")
            is_bad = ~(np.isfinite(values) & (values > 0))
            if is_bad.any():
                level, age = np.argwhere(is_bad)[0]
                raise InputError(
                    f"the {sex} value at level {levels[level]:g} and age {age} is "
                    f"{values[level, age]}, not a positive number"
                )

    def at(self, e0: Floats) -> Floats:
        """Schedules (..., 2, n_ages) for `e0` (..., 2): linear between levels, constant beyond."""
        result = np.empty((*e0.shape, self.values[0].shape[1]))
        for sex, (levels, values) in enumerate(zip(self.levels, self.values, strict=True)):
            position = np.interp(e0[..., sex], levels, np.arange(levels.size))
            below = np.minimum(position.astype(np.int64), levels.size - 2)
            rise = np.diff(values, axis=0)[below] * (position - below)[..., None]
            np.add(values[below], rise, out=result[..., sex, :])
        return result
