"""Checks on the arrays that kernels receive. Kernels themselves check no bounds."""

import numpy as np
from numpy.typing import ArrayLike

from prospects.arrays import FIRST_FERTILE_AGE, Floats, Ints
from prospects.errors import InputError
from prospects.lifetable.complete import A0_RULES


def shaped(name: str, values: ArrayLike, shape: tuple[int, ...]) -> Floats:
    """The values as floats, not copied, if they have exactly this shape."""
    array = np.asarray(values, dtype=np.float64)
    if array.shape != shape:
        raise InputError(f"{name} has shape {array.shape}, and must have shape {shape}")
    return array


def checked(
    name: str, values: ArrayLike, shape: tuple[int, ...], *, signed: bool = False
) -> Floats:
    """Like `shaped`, but values must also be finite and, unless `signed`, not negative."""
    array = shaped(name, values, shape)
    lowest = np.finfo(np.float64).min if signed else 0.0
    if array.size == 0 or (array.min() >= lowest and array.max() < np.inf):
        return array
    index = tuple(int(i) for i in np.argwhere(~np.isfinite(array) | (array < lowest))[0])
    wanted = "finite" if signed else "finite and not negative"
    raise InputError(f"{name}{list(index) or ''} is {array[index]}, and must be {wanted}")


def checked_rules(rule: ArrayLike, shape: tuple[int, ...]) -> Ints:
    """Rules for a0, broadcast to a shape."""
    rules = np.asarray(rule)
    if not set(rules.ravel().tolist()) <= set(A0_RULES.values()):
        raise InputError("the rule for a0 must be ANDREEV_KINGKADE or COALE_DEMENY")
    try:
        return np.broadcast_to(rules, shape).astype(np.int64, order="C")
    except ValueError:
        raise InputError(f"rule has shape {rules.shape}, which does not fit {shape}") from None


def check_fertile_ages(asfr: Floats, n_ages: int) -> None:
    """Reject rates (..., 45) that are positive in the open group, where nobody gives birth."""
    if asfr[..., max(n_ages - 1 - FIRST_FERTILE_AGE, 0) :].any():
        raise InputError(f"fertility must be zero from the open age, {n_ages - 1}, on")


def check_choice(name: str, value: str, choices: tuple[str, ...]) -> None:
    """Reject a name that is not among the choices."""
    if value not in choices:
        raise InputError(f"{name} is {value!r}, and must be one of: {', '.join(choices)}")


def for_kernel(array: Floats) -> Floats:
    """Contiguous and writable, copied only if need be, so that a kernel is compiled once."""
    return np.require(array, np.float64, ("C", "W"))
