"""Smoothing a schedule over single years of age."""

import functools

import numpy as np
from scipy.interpolate import BSpline
from scipy.linalg import eigh
from scipy.optimize import brentq

from prospects.arrays import Floats
from prospects.errors import InputError


def smoothing_spline(values: Floats, df: float | None = None, n_knots: int | None = None) -> Floats:
    """A cubic smoothing spline along the last axis, whose smoother has the trace `df`.

    By default `df` is half the number of ages, and every age is a knot.
    """
    n_ages = values.shape[-1]
    df, n_knots = df or (n_ages + 1) // 2, n_knots or n_ages
    if not 2 < df < n_knots <= n_ages:
        raise InputError(f"{n_knots} knots at {n_ages} ages cannot have {df} degrees of freedom")
    return values @ _smoother(n_ages, df, n_knots)


def smoothed_rates(mx: Floats) -> Floats:
    """Positive rates (..., n_ages), smoothed in logarithms from age 1.

    Age 0 stays out of the fit: a spline through it would raise the rate at age 1.
    """
    return np.concatenate([mx[..., :1], np.exp(smoothing_spline(np.log(mx[..., 1:])))], axis=-1)


def without_zeros(mx: Floats) -> Floats:
    """Rates (..., n_ages) with each zero interpolated, in logarithms, from the ages around it."""
    filled = np.array(mx, dtype=np.float64, order="C")
    rows, ages = filled.reshape(-1, mx.shape[-1]), np.arange(mx.shape[-1])
    for row in np.flatnonzero((rows == 0).any(axis=1)):
        known = rows[row] > 0
        rows[row, ~known] = np.exp(np.interp(ages[~known], ages[known], np.log(rows[row, known])))
    return filled


@functools.cache
def _smoother(n_ages: int, df: float, n_knots: int) -> Floats:
    knots = np.floor(np.linspace(0, n_ages - 1, n_knots) + 1e-9)
    splines = BSpline(np.pad(knots, 3, mode="edge"), np.eye(n_knots + 2), 3)
    basis = splines(np.arange(n_ages))
    # Second derivatives are linear between knots, so two Gauss points integrate their products.
    half = np.diff(knots) / 2
    points = np.concatenate([knots[:-1] + half * (1 + side / np.sqrt(3)) for side in (-1, 1)])
    curvature = splines(points, 2) * np.sqrt(np.tile(half, 2))[:, None]
    gram = basis.T @ basis
    fit, vectors = eigh(gram, gram + curvature.T @ curvature)

    def gains(log_penalty: float) -> Floats:
        return np.asarray(1.0 / (fit + np.exp(log_penalty) * (1.0 - fit)))

    log_penalty = brentq(lambda trial: fit @ gains(trial) - df, -15.0, 25.0)
    modes = basis @ vectors
    return np.asarray((modes * gains(log_penalty)) @ modes.T)
