"""Extending death rates to age 130 along a fitted law of mortality.

Kannisto's law is logit m = alpha + beta x (Thatcher, Kannisto and Vaupel 1998), Gompertz's is
ln m = alpha + beta x, and Makeham's adds a constant to that. x is the age at which a group starts.

Zero rates take no part in a fit. Rates that do not rise with age, or are too few to give a slope,
are continued from their mean at a standard slope. `Extension.method` reports both.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from prospects.arrays import OPEN_AGE, Bools, Floats, Ints
from prospects.errors import InputError
from prospects.lifetable.groups import checked_groups

KANNISTO, MAKEHAM, GOMPERTZ = "Kannisto", "Makeham", "Gompertz"
LAWS = (KANNISTO, MAKEHAM, GOMPERTZ)

# The odds of dying double about every seven years in adult life.
STANDARD_SLOPE = 0.1
# A fit that takes more than a century to double the odds counts as not rising.
_LEAST_SLOPE = 0.005
# Stands for rates of 1 or more where a logit is needed.
_HIGHEST_RATE = 0.99
_MOST_ROUNDS = 200


@dataclass(frozen=True)
class Extension:
    """Rates of shape (..., n_groups) to an open age of 130, and what was done to each table."""

    age_start: Ints
    mx: Floats
    method: NDArray[np.str_]


def extend_coherently(
    mx: ArrayLike, age_start: ArrayLike | None = None, fit_from: int = 80, fit_to: int = 99
) -> Extension:
    """Extend both sexes, shape (..., 2, n), by Kannisto curves that share their slope.

    Logits at the closed ages `fit_from` to `fit_to` are regressed on age (Ševčíková, Li, Kantorová,
    Gerland and Raftery 2016), leaving out rates of 0 and of 1 or more. The curves replace the open
    group. Ages are single years from 0 unless `age_start` says otherwise.
    """
    ages, rates = checked_groups(age_start, mx)
    if rates.shape[-2:-1] != (2,):
        raise InputError(f"a coherent fit needs rates of shape (..., 2, n), not {rates.shape}")
    return _extend_by_regression(ages, rates, fit_from, fit_to, is_coherent=True)


def extend_separately(
    mx: ArrayLike, age_start: ArrayLike | None = None, fit_from: int = 80, fit_to: int = 99
) -> Extension:
    """Like `extend_coherently`, but each schedule of shape (..., n) has its own slope."""
    ages, rates = checked_groups(age_start, mx)
    return _extend_by_regression(ages, rates, fit_from, fit_to, is_coherent=False)


def extend_to_130(
    mx: ArrayLike, age_start: ArrayLike | None = None, law: str | None = None
) -> Extension:
    """Extend rates (..., n) by a law fitted to their logarithms, replacing the open group.

    The fit runs from age 60 to the last closed age, or over the last 20 years if that age is below
    85. Unless chosen, the law is Kannisto's for an open age of 90 or more, else Makeham's.
    """
    ages, rates = checked_groups(age_start, mx)
    if ages[-1] == OPEN_AGE and np.all(rates[..., -1] > 0):
        return Extension(ages, rates, np.full(rates.shape[:-1], "as given"))
    last_closed = ages[-2]
    fitted = (ages >= (60 if last_closed >= 85 else last_closed - 20)) & (ages <= last_closed)
    new_ages = _ages_beyond(ages)
    tail, method = fit_law(
        ages[fitted], rates[..., fitted], new_ages, law or default_law(int(ages[-1]))
    )
    return _joined(ages, rates, new_ages, tail, method)


def default_law(open_age: int) -> str:
    """The levelling of Kannisto's curve can be seen only in data that reach the nineties."""
    return KANNISTO if open_age >= 90 else MAKEHAM


def fit_law(
    ages: ArrayLike, mx: Floats, new_ages: ArrayLike, law: str
) -> tuple[Floats, NDArray[np.str_]]:
    """Fit a law to rates (..., n) by least squares in logarithms.

    Returns its rates at `new_ages`, and the curve that each table was given. Where Makeham's
    constant would not be positive, the best admissible curve is Gompertz's.
    """
    if law not in LAWS:
        raise InputError(f"unknown law of mortality {law!r}: choose from {', '.join(LAWS)}")
    x = np.asarray(ages, dtype=np.float64)
    used = mx > 0
    _require_deaths(x, used)
    rates, used = mx.reshape(-1, x.size), used.reshape(-1, x.size)
    x, new_x = x - x.mean(), np.asarray(new_ages) - x.mean()
    log_mx = np.log(np.where(used, rates, 1.0))
    logits = _logits(rates)

    level, slope = _line(x, logits if law == KANNISTO else log_mx, used)
    line = np.column_stack([level, slope, np.zeros_like(level)])
    parameters = line if law == GOMPERTZ else _least_squares(law, x, log_mx, used, line)
    method = np.full(len(rates), law, dtype=object)
    if law == MAKEHAM:
        is_makeham = (parameters[:, 2] > 0) & (parameters[:, 1] > 0) & (used.sum(axis=1) > 2)
        parameters[~is_makeham], method[~is_makeham] = line[~is_makeham], GOMPERTZ
    predicted = _curve(law, parameters, new_x)[0]

    is_flat = ~(slope > _LEAST_SLOPE) | ~(parameters[:, 1] > _LEAST_SLOPE)
    is_flat |= ~np.all(np.isfinite(predicted) & (predicted > 0), axis=1)
    standard = _mean(logits - STANDARD_SLOPE * x, used)[:, None] + STANDARD_SLOPE * new_x
    predicted[is_flat] = _logistic(standard[is_flat])
    method[is_flat] = "Kannisto at the standard slope"
    method[~used.all(axis=1)] += ", zero rates left out"
    return predicted.reshape(*mx.shape[:-1], new_x.size), method.astype(str).reshape(mx.shape[:-1])


def _extend_by_regression(
    ages: Ints, rates: Floats, fit_from: int, fit_to: int, is_coherent: bool
) -> Extension:
    fitted = (ages >= fit_from) & (ages <= fit_to) & (ages < ages[-1])
    if not fitted.any():
        raise InputError(
            f"no closed age group starts between {fit_from} and {fit_to}, where the old-age curve "
            f"is fitted: the open age is {ages[-1]}"
        )
    x, observed = ages[fitted].astype(np.float64), rates[..., fitted]
    _require_deaths(x, observed > 0)
    logits = _logits(observed)
    used = (observed > 0) & (observed < 1)
    covariance, variance = _moments(x, logits, used)
    if is_coherent:
        covariance, variance = (
            np.broadcast_to(moment.sum(axis=-1, keepdims=True), moment.shape)
            for moment in (covariance, variance)
        )
    slope = covariance / np.where(variance > 0, variance, np.inf)
    is_flat = slope <= _LEAST_SLOPE
    slope = np.where(is_flat, STANDARD_SLOPE, slope)[..., None]
    levelled = np.where(used.any(axis=-1, keepdims=True), used, observed > 0)
    new_ages = _ages_beyond(ages)
    tail = _logistic(_mean(logits - slope * x, levelled)[..., None] + slope * new_ages)

    name = "coherent Kannisto" if is_coherent else KANNISTO
    method = np.strings.add(
        np.where(is_flat, "Kannisto at the standard slope", name),
        np.where(used.all(axis=-1), "", ", rates outside (0, 1) left out"),
    )
    return _joined(ages, rates, new_ages, tail, method)


def _ages_beyond(ages: Ints) -> Ints:
    """From the open age to 130, in single years if the data end so, and otherwise in fives."""
    return np.append(np.arange(ages[-1], OPEN_AGE, 1 if ages[-1] - ages[-2] == 1 else 5), OPEN_AGE)


def _joined(
    ages: Ints, rates: Floats, new_ages: Ints, tail: Floats, method: NDArray[np.str_]
) -> Extension:
    mx = np.concatenate([rates[..., :-1], tail], axis=-1)
    return Extension(np.concatenate([ages[:-1], new_ages]), mx, method)


def _require_deaths(ages: Floats, has_deaths: Bools) -> None:
    is_empty = ~has_deaths.any(axis=-1)
    if is_empty.any():
        table = tuple(np.argwhere(is_empty)[0].tolist())
        raise InputError(
            f"every death rate at ages {ages[0]:g} to {ages[-1]:g}"
            f"{f' of table {table}' if table else ''} is zero: no old-age curve can be fitted"
        )


def _logits(mx: Floats) -> Floats:
    inside = np.where(mx >= 1, _HIGHEST_RATE, np.where(mx > 0, mx, 0.5))
    return np.log(inside / (1.0 - inside))


def _logistic(logit: Floats) -> Floats:
    return np.exp(-np.logaddexp(0.0, -logit))


def _mean(values: Floats, used: Bools) -> Floats:
    return np.sum(values * used, axis=-1) / np.maximum(used.sum(axis=-1), 1)


def _moments(x: Floats, y: Floats, used: Bools) -> tuple[Floats, Floats]:
    """Sums of centred products xy and xx over the ages used."""
    centred = (x - _mean(x, used)[..., None]) * used
    return np.sum(centred * y, axis=-1), np.sum(centred**2, axis=-1)


def _line(x: Floats, y: Floats, used: Bools) -> tuple[Floats, Floats]:
    """Least-squares level and slope. A single point has slope 0."""
    covariance, variance = _moments(x, y, used)
    slope = covariance / np.where(variance > 0, variance, np.inf)
    return _mean(y - slope[..., None] * x, used), slope


def _curve(law: str, parameters: Floats, x: Floats) -> tuple[Floats, Floats]:
    """Rates (n_tables, n), and the derivatives of their logarithms by level, slope and constant."""
    level, slope, constant = parameters.T[:, :, None]
    with np.errstate(all="ignore"):  # Wild trial steps overflow, and are then rejected.
        if law == KANNISTO:
            mx = _logistic(level + slope * x)
            by_level, by_constant = 1.0 - mx, np.zeros_like(mx)
        else:
            mx = np.exp(level + slope * x) + constant
            by_level, by_constant = 1.0 - constant / mx, 1.0 / mx
        return mx, np.stack([by_level, by_level * x, by_constant], axis=-1)


def _least_squares(law: str, x: Floats, log_mx: Floats, used: Bools, start: Floats) -> Floats:
    """Levenberg-Marquardt steps on all tables at once, each until it no longer moves."""

    def residuals(rates: Floats, rows: Ints) -> Floats:
        with np.errstate(all="ignore"):
            return (log_mx[rows] - np.log(rates)) * used[rows]

    parameters, damping = start.copy(), np.full(len(start), 1e-6)
    rows = np.arange(len(start))
    for _ in range(_MOST_ROUNDS):
        rates, derivatives = _curve(law, parameters[rows], x)
        errors = residuals(rates, rows)
        derivatives *= used[rows, :, None]
        normal = derivatives.mT @ derivatives
        normal += np.eye(3) * (damping[rows, None, None] * normal + 1e-12)
        step = np.linalg.solve(normal, derivatives.mT @ errors[..., None])[..., 0]
        trial = parameters[rows] + step
        trial_errors = residuals(_curve(law, trial, x)[0], rows)
        is_better = np.sum(trial_errors**2, axis=1) < np.sum(errors**2, axis=1)
        parameters[rows[is_better]] = trial[is_better]
        damping[rows] = np.maximum(damping[rows] * np.where(is_better, 0.2, 10.0), 1e-9)
        rows = rows[np.abs(step).max(axis=1) > 1e-9]
        if rows.size == 0:
            break
    return parameters
