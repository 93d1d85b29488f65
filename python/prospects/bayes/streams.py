"""Random numbers keyed by purpose and location, so that subsets and threads change nothing."""

import zlib

import numpy as np

from prospects.arrays import Ints


def generator(seed: int, component: str, key: int = 0) -> np.random.Generator:
    """The stream of one component, such as "tfr errors", for one location or chain.

    Draw with trajectories on the first axis, and with other axes of a fixed length or from separate
    components: trajectory j is then the same however many follow it. Kernels accept a Generator.
    """
    return np.random.default_rng([seed, zlib.crc32(component.encode()), int(key)])


def draw_for_each_path(seed: int, component: str, n_draws: int, n_paths: int) -> Ints:
    """The posterior draw of each trajectory, in every country. All are used before any twice."""
    return np.resize(generator(seed, f"{component} draws").permutation(n_draws), n_paths)
