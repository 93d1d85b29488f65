"""Rank-normalised split R-hat and bulk effective sample size.

Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), Bayesian Analysis 16. Draws have shape
(..., n_chains, n_draws). A parameter that never moves has an infinite R-hat and no effective draws.
"""

import numpy as np
from scipy import fft, special, stats

from prospects.arrays import Floats

HIGHEST_R_HAT, LOWEST_ESS = 1.05, 200.0


def diagnose(draws: Floats) -> tuple[Floats, Floats]:
    """R-hat (the larger of the plain and the folded one) and bulk ESS, each of shape (...)."""
    half = draws.shape[-1] // 2
    split = np.concatenate([draws[..., :half], draws[..., -half:]], axis=-2)
    bulk = _normal_scores(split)
    folded = _normal_scores(np.abs(split - np.median(split, axis=(-2, -1), keepdims=True)))
    with np.errstate(divide="ignore", invalid="ignore"):
        r_hat, ess = np.fmax(_r_hat(bulk), _r_hat(folded)), _effective_size(bulk)
    is_stuck = ~(np.ptp(split, axis=(-2, -1)) > 0)
    return np.where(is_stuck, np.inf, r_hat), np.where(is_stuck, 0.0, ess)


def _normal_scores(draws: Floats) -> Floats:
    pooled = draws.reshape(*draws.shape[:-2], -1)
    size = pooled.shape[-1]
    # Tied draws have whole or half ranks.
    scores = special.ndtri((np.arange(2, 2 * size + 1) / 2 - 0.375) / (size + 0.25))
    ranks = np.nan_to_num(stats.rankdata(pooled, axis=-1), nan=1)
    return np.asarray(scores[(2 * ranks).astype(np.int64) - 2].reshape(draws.shape))


def _variances(draws: Floats) -> tuple[Floats, Floats]:
    """The variance within chains, and the estimate of the posterior's."""
    within = draws.var(axis=-1, ddof=1).mean(axis=-1)
    return within, within * (1 - 1 / draws.shape[-1]) + draws.mean(axis=-1).var(axis=-1, ddof=1)


def _r_hat(draws: Floats) -> Floats:
    within, total = _variances(draws)
    return np.asarray(np.sqrt(total / within))


def _effective_size(draws: Floats) -> Floats:
    """From the autocorrelations, cut off by Geyer's initial monotone sequence."""
    n_chains, n_draws = draws.shape[-2:]
    length = fft.next_fast_len(2 * n_draws, real=True)
    spectrum = fft.rfft(draws - draws.mean(axis=-1, keepdims=True), length)
    power = (spectrum.real**2 + spectrum.imag**2).mean(axis=-2)
    covariance = fft.irfft(power, length)[..., : n_draws - n_draws % 2] / n_draws
    within, total = _variances(draws)
    correlation = 1 - (within[..., None] - covariance) / total[..., None]
    correlation[..., 0] = 1
    pairs = np.minimum.accumulate(correlation[..., ::2] + correlation[..., 1::2], axis=-1)
    time = 2 * np.maximum(pairs, 0).sum(axis=-1) - 1
    size = n_chains * n_draws
    return np.asarray(size / np.maximum(time, 1 / np.log10(size)))
