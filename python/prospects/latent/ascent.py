"""Limited-memory BFGS, scaled at each step by a guess at the curvature of each coordinate."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from prospects.arrays import Floats

# The search ends when the next step promises less log density than this. A parameter that is a
# tenth of its posterior standard deviation from the mode costs 0.005.
TOLERANCE = 0.002
MOST_STEPS = 300
_LONGEST_STEP = 1.0
_MEMORY = 20


class Point(NamedTuple):
    """A function's value and gradient, and positive guesses at minus its second derivatives."""

    value: float
    gradient: Floats
    curvature: Floats


def maximise(function: Callable[[Floats], Point], start: Floats) -> tuple[Floats, bool]:
    """A local maximum, and whether it was reached within `TOLERANCE`."""
    place, point = start, function(start)
    history: list[tuple[Floats, Floats]] = []
    for _ in range(MOST_STEPS):
        direction = _direction(point, history)
        if 0.5 * _dot(direction, point.gradient) < TOLERANCE:
            return place, True
        step = direction * min(1.0, _LONGEST_STEP / np.abs(direction).max())
        for _ in range(12):
            trial = function(place + step)
            if trial.value >= point.value + 1e-4 * _dot(step, point.gradient):
                break
            step = step / 3
        else:
            if not history:
                break
            history = []
            continue
        change = point.gradient - trial.gradient
        history = [*history[1 - _MEMORY :], (step, change)] if _dot(step, change) > 0 else []
        place, point = place + step, trial
    return place, False


def _direction(point: Point, history: list[tuple[Floats, Floats]]) -> Floats:
    """The two-loop recursion (Nocedal and Wright, 2006, algorithm 7.4)."""
    direction, shares = point.gradient, []
    for step, change in reversed(history):
        shares.append(_dot(step, direction) / _dot(step, change))
        direction = direction - shares[-1] * change
    direction = direction / point.curvature
    for (step, change), share in zip(history, reversed(shares), strict=True):
        direction = direction + step * (share - _dot(change, direction) / _dot(step, change))
    return direction


def _dot(left: Floats, right: Floats) -> float:
    return float(np.sum(left * right))
