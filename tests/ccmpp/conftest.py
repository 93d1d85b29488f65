"""Invented inputs for a projection."""

import numpy as np
import pytest


@pytest.fixture(scope="session")
def invent():
    """Makes plausible, seeded arguments for `project`, or with `locations` for several."""

    def inputs(seed=1, years=3, n_ages=131, locations=(), migrants=5.0):
        random = np.random.default_rng(seed)
        ages, mothers = np.arange(n_ages), np.arange(10, 55)
        cells = (*locations, years, 2, n_ages)
        curve = 0.03 * np.exp(-2.0 * ages) + 1 / (1 + np.exp(10 - 0.1 * ages))
        asfr = 0.15 * np.exp(-(((mothers - 28) / 9) ** 2)) * (mothers < n_ages - 1)
        pyramid = 1000 * np.exp(-((ages / 70) ** 4))
        return {
            "base": pyramid * random.uniform(0.8, 1.2, (*locations, 2, n_ages)),
            "mx": curve * random.uniform(0.5, 1.5, cells),
            "asfr": asfr * random.uniform(0.7, 1.3, (*locations, years, 1)),
            "srb": random.uniform(1.02, 1.1, (*locations, years)),
            "migration": random.normal(0, migrants, cells),
        }

    return inputs
