"""A sequential Monte Carlo sampler for a few parameters (Del Moral, Doucet and Jasra 2006)."""

from collections.abc import Callable

import numpy as np

from prospects.arrays import Floats, Ints


def sample(
    log_likelihood: Callable[[Floats], Floats],
    n_draws: int,
    size: int,
    rng: np.random.Generator,
    n_moves: int = 4,
) -> tuple[Floats, float]:
    """Posterior draws, shape (n_draws, size), and the log of the marginal likelihood.

    The parameters are independent and standard logistic a priori, so `to_unit` makes them uniform.
    The likelihood's power rises from 0 to 1 in steps that keep half the draws effective. Starting
    from the whole prior lets several modes each keep their share.
    """
    draws = rng.logistic(size=(n_draws, size))
    fits = log_likelihood(draws)
    if not np.isfinite(fits).all():
        raise ValueError("the likelihood must be finite wherever the prior is positive")
    remaining, log_evidence = 1.0, 0.0
    while remaining > 0:
        step = _next_step(fits - fits.max(), remaining)
        weights = np.exp(step * (fits - fits.max()))
        log_evidence += np.log(weights.mean()) + step * fits.max()
        remaining -= step
        kept = resample(weights, n_draws, rng)
        draws, fits = draws[kept], fits[kept]
        _move(draws, fits, log_likelihood, 1 - remaining, n_moves, rng)
    return draws, float(log_evidence)


def to_unit(values: Floats) -> Floats:
    """The logistic function."""
    return 0.5 + 0.5 * np.tanh(values / 2)


def resample(weights: Floats, n_draws: int, rng: np.random.Generator) -> Ints:
    """Indices in proportion to the weights, by systematic sampling."""
    totals = np.cumsum(weights)
    return np.searchsorted(totals, (np.arange(n_draws) + rng.random()) / n_draws * totals[-1])


def effective_size(weights: Floats) -> float:
    """The number of equally weighted draws that the weighted ones are worth."""
    return float(weights.sum() ** 2 / (weights**2).sum())


def _next_step(fits: Floats, remaining: float) -> float:
    step = remaining
    while effective_size(np.exp(step * fits)) < len(fits) / 2:
        step *= 0.8
    return step


def _move(
    draws: Floats,
    fits: Floats,
    log_likelihood: Callable[[Floats], Floats],
    power: float,
    n_moves: int,
    rng: np.random.Generator,
) -> None:
    """Metropolis moves in place, from short to independent, about a normal fit to the draws."""
    centre, root = draws.mean(axis=0), np.linalg.cholesky(np.cov(draws.T))
    standard = (draws - centre) @ np.linalg.inv(root).T

    def log_excess(values: Floats, scores: Floats, fit: Floats) -> Floats:
        log_prior = -np.abs(values) - 2 * np.log1p(np.exp(-np.abs(values)))
        return np.asarray(power * fit + (log_prior + scores**2 / 2).sum(axis=1))

    current = log_excess(draws, standard, fits)
    for _ in range(n_moves):
        reach = 0.1 ** rng.random((len(draws), 1))
        scores = np.sqrt(1 - reach**2) * standard + reach * rng.standard_normal(draws.shape)
        proposed = centre + scores @ root.T
        fit = log_likelihood(proposed)
        excess = log_excess(proposed, scores, fit)
        taken = -rng.exponential(size=len(draws)) < excess - current
        draws[taken], standard[taken] = proposed[taken], scores[taken]
        fits[taken], current[taken] = fit[taken], excess[taken]
