"""What is known of one country."""

from dataclasses import dataclass, replace

import numpy as np

from prospects.arrays import Floats, Ints
from prospects.errors import InputError

SOURCE_TYPES = ("registration", "census", "dhs", "other_dhs", "other")
FIRST_YEAR_OF_SELECTION = 1970


@dataclass(frozen=True)
class Country:
    """Observations in order of year. `sources` index `SOURCE_TYPES`.

    `regional_baseline` is the centre of the region's prior, in boys per girl. A transition starts
    no sooner than `earliest_start`, and about `expected_start` where that is known.
    """

    location_id: int
    region: str
    regional_baseline: float
    is_at_risk: bool
    years: Ints
    log_ratios: Floats
    log_se: Floats
    sources: Ints
    earliest_start: float = FIRST_YEAR_OF_SELECTION
    expected_start: float | None = None

    def __post_init__(self) -> None:
        usable = np.isfinite(self.log_ratios) & np.isfinite(self.log_se) & (self.log_se > 0)
        if not usable.all():
            raise InputError(
                f"location {self.location_id} needs a positive sex ratio at birth and standard "
                f"error in {self.years[~usable][0]}"
            )
        if (np.diff(self.years) < 0).any():
            raise InputError(f"location {self.location_id} has sex ratios out of order of year")

    def without_selection(self) -> "Country":
        """The observations that sex selection cannot have touched."""
        kept = (self.years <= FIRST_YEAR_OF_SELECTION) | (not self.is_at_risk)
        return replace(
            self,
            years=self.years[kept],
            log_ratios=self.log_ratios[kept],
            log_se=self.log_se[kept],
            sources=self.sources[kept],
        )

    def by_year(self, source_sd: Floats) -> tuple[Ints, Floats, Floats]:
        """The observed years, each with its precision-weighted log ratio and its variance."""
        years, index = np.unique(self.years, return_inverse=True)
        precision = 1 / (self.log_se**2 + source_sd[self.sources] ** 2)
        total = np.bincount(index, precision).astype(np.float64)
        return years, np.bincount(index, precision * self.log_ratios) / total, 1 / total
