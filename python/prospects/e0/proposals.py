"""Proposals for the deltas of each country, learned from the warm-up of all chains.

A country's posterior often has several modes, as an abrupt change of pace fits its series about as
well as a gradual one. A mixture of normals covers them all, so a chain crosses in one step.
"""

from typing import NamedTuple

import numpy as np

from prospects.arrays import Floats, Ints

# Ways to propose deltas.
FROM_WORLD, FROM_MIXTURE, WALK = range(3)
# Rows of a component after its Cholesky factor, and entries of the last.
CENTRE, WEIGHTS = 4, 5
CUMULATIVE_WEIGHT, LOG_HEIGHT = range(2)

_N_COMPONENTS = 6
_BATCH = 50  # Sweeps, for estimating autocorrelation.
_WANTED_TIME = 8.0  # Sweeps between independent draws.
_MOST_EFFORT = 16
_PAIRS = np.triu_indices(5)


class Proposals(NamedTuple):
    """By country: `mixtures` (components, 6, 4), `tries` in each way, and its share in a `tilt`."""

    mixtures: Floats
    tries: Ints
    tilt: Floats


def first_proposals(n_countries: int) -> Proposals:
    """Draws from the world's distribution and random walks, which need no history."""
    mixtures = np.zeros((n_countries, _N_COMPONENTS, 6, 4))
    mixtures[:, :, :4] = np.geomspace(0.5, 8, _N_COMPONENTS)[:, None, None] * np.eye(4)
    return Proposals(mixtures, np.tile([2, 0, 2], (n_countries, 1)), np.ones(n_countries))


def learn(
    means: Floats, sds: Floats, curves: Floats, stiffness: Floats, before: Proposals, thin: int
) -> Proposals:
    """From every `thin`th draw, made with `before`, of the world's means and SDs and the curves.

    All have chains and sweeps as their first axes. `stiffness` is each country's information about
    a tilt: the mean square of the slope of its log likelihood.
    """
    n_countries = curves.shape[2]
    # What merely follows the world is no reason for more tries.
    world = np.column_stack([means.reshape(-1, 6)[:, :4], np.ones(means.size // 6)])
    own = curves[..., :5].reshape(len(world), -1)
    own = own - np.einsum("dw,wp->dp", world, np.einsum("wd,dp->wp", np.linalg.pinv(world), own))
    batches = own.reshape(-1, _BATCH, own.shape[1]).mean(axis=1)
    time = (_BATCH * batches.var(axis=0) / own.var(axis=0)).reshape(n_countries, -1).max(axis=1)
    # Effort never falls: a country that mixes well now may have a mode that it has yet to revisit.
    growth = np.clip(time / max(_WANTED_TIME / thin, 3), 1, 4)
    effort = np.maximum(before.tries[:, FROM_MIXTURE], 1) * growth
    effort = np.clip(effort.round(), 1, _MOST_EFFORT).astype(np.int64)
    if not before.tries[:, FROM_MIXTURE].any():
        effort = np.minimum(effort, 2)
    tries = np.column_stack([(effort + 2) // 3, effort, effort // 3])

    # A country follows a change in the world's means as far as its own data leave it free.
    pull = (sds[..., :2] ** -2.0).sum(axis=-1).mean()
    deltas = curves[:, ::2, :, :4].reshape(-1, n_countries, 4).transpose(1, 0, 2)
    return Proposals(_fit_mixtures(deltas), tries, pull / (pull + stiffness))


def _fit_mixtures(deltas: Floats) -> Floats:
    """Expectation-maximisation on (n_countries, n_draws, 4). The last component is a wide one."""
    n_countries, n_draws, _ = deltas.shape
    n = _N_COMPONENTS - 1
    points = np.concatenate([deltas, np.ones((n_countries, n_draws, 1))], axis=2)
    products = points[..., _PAIRS[0]] * points[..., _PAIRS[1]]
    overall_centre, overall = _moments(products.mean(axis=1, keepdims=True))
    centres = deltas[:, np.linspace(0, n_draws - 1, n).astype(int)]
    covariances, weights = np.repeat(overall / 2, n, axis=1), np.ones((n_countries, n))
    for _ in range(15):
        shift = np.concatenate(
            [np.tile(np.eye(4), (n_countries, n, 1, 1)), -centres[..., None]], -1
        )
        form = shift.swapaxes(-1, -2) @ np.linalg.solve(covariances, shift)
        form[..., 4, 4] += np.linalg.slogdet(covariances)[1] - 2 * np.log(weights)
        terms = form[..., _PAIRS[0], _PAIRS[1]] * np.where(_PAIRS[0] == _PAIRS[1], -0.5, -1)
        log_density = terms @ products.swapaxes(1, 2)
        shares = np.exp(np.maximum(log_density - log_density.max(axis=1, keepdims=True), -30))
        shares /= shares.sum(axis=1, keepdims=True)
        weights = shares.sum(axis=2)
        centres, covariances = _moments(shares @ products / weights[..., None])
        # Few draws say little of a component's shape.
        covariances += overall * (3 / (weights + 3))[..., None, None]
    # Flattened, so that a mode which the warm-up seldom visited is not hard to leave.
    weights = np.column_stack([weights**0.7, 0.08 * (weights**0.7).sum(axis=1)])
    weights /= weights.sum(axis=1, keepdims=True)
    mixtures = np.zeros((n_countries, _N_COMPONENTS, 6, 4))
    factors = np.linalg.cholesky(np.concatenate([1.2 * covariances, 3 * overall], axis=1))
    mixtures[:, :, :4] = factors
    mixtures[:, :, CENTRE] = np.concatenate([centres, overall_centre], axis=1)
    mixtures[:, :, WEIGHTS, CUMULATIVE_WEIGHT] = weights.cumsum(axis=1)
    mixtures[:, :, WEIGHTS, LOG_HEIGHT] = np.log(weights) - np.linalg.slogdet(factors)[1]
    return mixtures


def _moments(products: Floats) -> tuple[Floats, Floats]:
    """Means and covariances from the mean products of the four deltas and 1."""
    square = np.empty((*products.shape[:-1], 5, 5))
    square[..., _PAIRS[0], _PAIRS[1]] = square[..., _PAIRS[1], _PAIRS[0]] = products
    centre = square[..., :4, 4]
    return centre, square[..., :4, :4] - centre[..., None] * centre[..., None, :] + 0.01 * np.eye(4)
