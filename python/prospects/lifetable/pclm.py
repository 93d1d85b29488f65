"""The penalised composite link model, which ungroups counts (Rizzi, Gampe and Eilers 2015).

Grouped counts are Poisson around sums of exposure times exp(B theta) over single ages. B holds
cubic B-splines about two years apart, the penalty is sqrt(lambda) times the squared second
differences of theta, and lambda minimises the Bayesian information criterion (BIC). A group
touches only a few splines, so the normal equations are banded.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from prospects.arrays import Bools, Floats, Ints
from prospects.errors import InputError
from prospects.jit import fast_kernel
from prospects.lifetable import banded

_LOG_LAMBDA_MIN, _LOG_LAMBDA_MAX = float(np.log(0.1)), float(np.log(1e5))
# Where the searches begin: life tables' exposure needs little smoothing, and their rates the most.
_LOG_LAMBDA_FOR_EXPOSURE = 2.0
_LOG_LAMBDA_TOLERANCE = 0.02
_STEP_TOLERANCE = 1e-3
_LONGEST_STEP = 2.0
_MOST_ROUNDS = 200
# Exposure of the age past the last group, where the fit of deaths expects one more death.
_CLOSING_EXPOSURE = 1.01


class _Design(NamedTuple):
    """What the fits of all tables with the same groups share. The last group is artificial."""

    edges: Ints  # (n_groups + 1,): each group's first cell, then the number of cells
    first_spline: Ints  # (n_cells,): the first of the four splines that cover a cell
    splines: Floats  # (n_cells, 4): their values
    penalty: Floats  # (n_splines, width): D'D as a band
    start: Floats  # (n_groups, n_splines): turns the groups' log means into a first theta


@dataclass(frozen=True)
class Ungrouped:
    """Single-age results of shape (n_tables, n_ages), and how each table's fits ended."""

    mx: Floats
    exposure: Floats
    lambda_rates: Floats
    lambda_exposure: Floats
    converged: Bools


def ungroup_death_rates(widths: ArrayLike, deaths: ArrayLike, exposure: ArrayLike) -> Ungrouped:
    """Death rates by single age from positive counts of shape (n_tables, n_groups).

    `widths` are the years in each of the adjacent, closed groups. Exposure is ungrouped first,
    and then serves as the offset for deaths. A table that has not converged holds NaN.
    """
    spans = np.asarray(widths, dtype=np.int64)
    events, at_risk = np.asarray(deaths, np.float64), np.asarray(exposure, np.float64)
    _check(spans, events, at_risk)
    n_tables, n_ages = len(events), int(spans.sum())
    single_exposure, lambda_exposure = _ungroup(
        np.append(spans, 1),
        np.column_stack([at_risk, np.full(n_tables, _CLOSING_EXPOSURE)]),
        np.ones((n_tables, n_ages + 2)),
        _LOG_LAMBDA_FOR_EXPOSURE,
    )
    mx, lambda_rates = _ungroup(spans, events, single_exposure, _LOG_LAMBDA_MAX)
    converged = np.all(mx > 0, axis=1)
    mx[~converged] = np.nan
    return Ungrouped(mx, single_exposure[:, :-1], lambda_rates, lambda_exposure, converged)


def _check(widths: Ints, deaths: Floats, exposure: Floats) -> None:
    if widths.ndim != 1 or widths.size < 2 or widths.min() < 1:
        raise InputError(f"ungrouping needs two or more groups of whole years, not {widths}")
    for name, counts in (("deaths", deaths), ("exposure", exposure)):
        if counts.shape != (len(deaths), widths.size):
            raise InputError(
                f"{name} have shape {counts.shape}, but {(len(deaths), widths.size)} is needed"
            )
        bad = ~(np.isfinite(counts) & (counts > 0))
        if bad.any():
            table, group = np.argwhere(bad)[0]
            raise InputError(
                f"{name} in group {group} of table {table}: {counts[table, group]} is not positive"
            )


def _ungroup(
    widths: Ints, counts: Floats, offset: Floats, first_log_lambda: float
) -> tuple[Floats, Floats]:
    """Fit each row with one more cell of count 1, which `offset` includes and the result drops."""
    design = _design(np.append(widths, 1))
    counts = np.column_stack([counts, np.ones(len(counts))])
    log_means = np.log(counts / np.add.reduceat(offset, design.edges[:-1], axis=1))
    theta = np.einsum("tg,gs->ts", log_means, design.start, order="C")
    fitted, log_lambda = np.empty(offset.shape), np.empty(len(counts))
    for row in range(len(counts)):
        log_lambda[row] = _choose_lambda(
            *design[:4], counts[row], offset[row], theta[row], fitted[row], first_log_lambda
        )
    fitted[np.isnan(log_lambda)] = np.nan
    kept = fitted[:, :-1]
    surplus = fitted[:, -1:] - 1.0
    return kept * (1.0 + surplus / kept.sum(axis=1, keepdims=True)), np.exp(log_lambda)


def _design(widths: Ints) -> _Design:
    edges = np.concatenate([[0], np.cumsum(widths)])
    n_cells = int(edges[-1])
    n_intervals = n_cells // 2
    n_splines = n_intervals + 3
    # The knots span the ages, widened by 1% at each end.
    position = (np.arange(n_cells) / (n_cells - 1) + 0.01) / 1.02 * n_intervals
    first = position.astype(np.int64)
    u = position - first
    v = 1.0 - u
    splines = np.column_stack([v**3, 3 * u**3 - 6 * u**2 + 4, 3 * v**3 - 6 * v**2 + 4, u**3]) / 6

    penalty = np.zeros((n_splines, int((first[edges[1:] - 1] - first[edges[:-1]]).max()) + 4))
    for offset, weights in enumerate(([1, 4, 1], [-2, -2], [1])):
        diagonal = np.convolve(np.ones(n_splines - 2), weights)
        penalty[: diagonal.size, offset] = diagonal

    centres = (position[edges[:-1]] + position[edges[1:] - 1]) / 2
    peaks = np.arange(n_splines) - 1.0
    start = np.array([np.interp(peaks, centres, unit) for unit in np.eye(widths.size)])
    return _Design(edges, first, splines, penalty, start)


@fast_kernel
def _add_likelihood(
    edges: Ints,
    first_spline: Ints,
    splines: Floats,
    counts: Floats,
    offset: Floats,
    theta: Floats,
    fitted: Floats,
    information: Floats,
    score: Floats,
    slopes: Floats,
) -> float:
    """Write the fitted values, add the Poisson information and score, and return the deviance."""
    deviance = 0.0
    for group in range(counts.size):
        base = first_spline[edges[group]]
        reach = first_spline[edges[group + 1] - 1] - base + 4
        for spline in range(reach):
            slopes[spline] = 0.0
        expected = 0.0
        for cell in range(edges[group], edges[group + 1]):
            first = first_spline[cell]
            log_mean = 0.0
            for spline in range(4):
                log_mean += splines[cell, spline] * theta[first + spline]
            fitted[cell] = np.exp(log_mean)
            events = fitted[cell] * offset[cell]
            expected += events
            for spline in range(4):
                slopes[first - base + spline] += events * splines[cell, spline]
        residual = counts[group] - expected
        deviance += 2.0 * (counts[group] * np.log1p(residual / expected) - residual)
        for row in range(reach):
            share = slopes[row] / expected
            score[base + row] += share * residual
            for column in range(row, reach):
                information[base + row, column - row] += share * slopes[column]
    return deviance


@fast_kernel
def _fit(
    edges: Ints,
    first_spline: Ints,
    splines: Floats,
    penalty: Floats,
    counts: Floats,
    offset: Floats,
    theta: Floats,
    fitted: Floats,
    log_lambda: float,
) -> float:
    """Improve `theta` by Fisher scoring until it settles. Returns the BIC, or NaN on failure."""
    n, width = penalty.shape
    weight = np.exp(0.5 * log_lambda)
    system, inverse = np.empty((n, width)), np.empty((n, width))
    step, slopes = np.empty(n), np.empty(width)
    for _ in range(_MOST_ROUNDS):
        for row in range(n):
            step[row] = 0.0
            for column in range(width):
                system[row, column] = weight * penalty[row, column]
        for row in range(n - 2):
            bend = weight * (theta[row] - 2.0 * theta[row + 1] + theta[row + 2])
            step[row] -= bend
            step[row + 1] += 2.0 * bend
            step[row + 2] -= bend
        deviance = _add_likelihood(
            edges, first_spline, splines, counts, offset, theta, fitted, system, step, slopes
        )
        if not deviance < np.inf:
            break
        banded.factorise(system)
        banded.solve(system, step)
        longest = 0.0
        for row in range(n):
            longest = max(longest, abs(step[row]))
        if longest < _STEP_TOLERANCE:
            # trace((H + P)^-1 H) = n - trace((H + P)^-1 P), and P has only five diagonals.
            banded.fill_inverse(system, inverse)
            dimension = float(n)
            for row in range(n):
                for column in range(min(3, n - row)):
                    both_sides = 2.0 if column else 1.0
                    dimension -= both_sides * weight * penalty[row, column] * inverse[row, column]
            return deviance + np.log(counts.size) * dimension
        damping = min(1.0, _LONGEST_STEP / longest)
        for row in range(n):
            theta[row] += damping * step[row]
    return np.nan


@fast_kernel
def _choose_lambda(
    edges: Ints,
    first_spline: Ints,
    splines: Floats,
    penalty: Floats,
    counts: Floats,
    offset: Floats,
    theta: Floats,
    fitted: Floats,
    trial: float,
) -> float:
    """Search from `trial` for the ln(lambda) of least BIC, and write its fit. NaN on failure.

    Walks downhill until the minimum is bracketed or a bound is best, then follows parabolas.
    The upper bound is always tried too. Each fit starts from the one before.
    """
    candidate = np.empty(fitted.size)
    best, best_bic = trial, np.inf
    low = high = low_bic = high_bic = np.nan
    for _ in range(_MOST_ROUNDS):
        bic = _fit(edges, first_spline, splines, penalty, counts, offset, theta, candidate, trial)
        if np.isnan(bic):
            return np.nan
        if bic < best_bic:
            for cell in range(fitted.size):
                fitted[cell] = candidate[cell]
            best, trial, best_bic, bic = trial, best, bic, best_bic
        if trial < best:
            low, low_bic = trial, bic
        elif trial > best:
            high, high_bic = trial, bic

        if np.isnan(high) and best < _LOG_LAMBDA_MAX:
            trial = min(best + 1.0, _LOG_LAMBDA_MAX)
        elif np.isnan(low) and best > _LOG_LAMBDA_MIN:
            trial = max(best - 1.0, _LOG_LAMBDA_MIN)
        elif np.isnan(low) or np.isnan(high):
            # A bound is best so far, but the minimum may lie just inside it.
            inward = high - best if np.isnan(low) else low - best
            if abs(inward) < 2.0 * _LOG_LAMBDA_TOLERANCE:
                break
            trial = best + np.copysign(_LOG_LAMBDA_TOLERANCE, inward)
        else:
            left = (best - low) * (high_bic - best_bic)
            right = (high - best) * (low_bic - best_bic)
            move = 0.5 * ((high - best) * right - (best - low) * left) / (left + right)
            if not abs(move) > _LOG_LAMBDA_TOLERANCE:
                break
            trial = best + move

    # The BIC often falls again at heavy smoothing, when the last few counts stop mattering.
    if best < _LOG_LAMBDA_MAX:
        trial = _LOG_LAMBDA_MAX
        bic = _fit(edges, first_spline, splines, penalty, counts, offset, theta, candidate, trial)
        if bic < best_bic:
            best = trial
            for cell in range(fitted.size):
                fitted[cell] = candidate[cell]
    return best
