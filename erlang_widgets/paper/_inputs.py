"""Input checks for the paper's methods. Every array returned is a copy that a trace may keep."""

from collections.abc import Mapping
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from .._basics import Floats, checks
from ._iteration import Method

Traffic = ArrayLike | Mapping[str, float]
Sign = Literal["positive", "non-negative"]

# A trace keeps every step, so these are tighter than the limits of Problem.
MAX_GROUPS = 1_000
MAX_POINTS = 10_000
MAX_CELLS = 250_000


def number(argument: str, value: object, *, sign: Sign) -> float:
    return checks.single(checks.amounts(value, argument, positive=sign == "positive"), argument)


def blocking(value: object) -> float:
    return checks.single(checks.probabilities(value, "blocking"), "blocking")


def kappa(value: object, *, name: str = "kappa") -> float:
    total = checks.amounts(value, name, positive=True, limit=np.inf)
    rule = f"must be within the limit of {checks.MAX_SIZE:,.0f} servers in all"
    checks.require(total <= checks.MAX_SIZE, total, name, rule)
    return checks.single(total, name)


def traffic(value: object) -> Floats:
    names = None
    if isinstance(value, Mapping):
        names, value = [str(name) for name in value], list(value.values())
    array = _row("traffic", checks.amounts(value, "traffic", names))
    rule = "must be above zero in the paper's model (Problem accepts idle groups)"
    checks.require(array > 0, array, "traffic", rule, names)
    return array


def vector(argument: str, value: object, *, sign: Literal["positive", "any"]) -> Floats:
    array = _row(argument, _finite(argument, value))
    if sign == "positive":
        checks.require(array > 0, array, argument, "must be above zero")
    return array


def per_group(argument: str, value: object, groups: int) -> Floats:
    array = _row(argument, checks.amounts(value, argument))
    if len(array) != groups:
        raise ValueError(f"{argument} has {len(array)} entries but traffic has {groups}")
    return array


def start(value: object, groups: int, total: float) -> Floats:
    array = per_group("start", value, groups)
    if not array.any():
        raise ValueError("start must give servers to at least one group")
    return total * (array / array.sum())


def splits(value: object, groups: int) -> Floats:
    array = _finite("servers", value)
    if array.shape[-1:] != (groups,):
        raise ValueError(
            f"the last axis of servers must run over the {groups} groups, "
            f"but its shape is {array.shape}"
        )
    return array


def count(argument: str, value: object, most: int) -> int:
    given = checks.single(checks.as_floats(value, argument), argument)
    if not (given.is_integer() and 1 <= given <= most):
        raise ValueError(f"{argument} must be a whole number from 1 to {most:,}, not {given:.15g}")
    return int(given)


def n_points(value: object, groups: int) -> int:
    points = count("n_points", value, MAX_POINTS)
    if groups > MAX_GROUPS or groups * points > MAX_CELLS:
        raise ValueError(
            f"a trace of {groups:,} groups × {points:,} points is past the limit of "
            f"{MAX_GROUPS:,} groups and {MAX_CELLS:,} groups × points: use Problem.frontier"
        )
    return points


def method(value: Method) -> Method:
    if not isinstance(value, str) or value not in get_args(Method):
        choices = ", ".join(map(repr, get_args(Method)))
        raise ValueError(f"method must be one of {choices}, not {value!r:.60}")
    return value


def _finite(argument: str, value: object) -> Floats:
    array = checks.as_floats(value, argument)
    checks.require(np.isfinite(array), array, argument, "must be a finite number")
    return array


def _row(argument: str, array: Floats) -> Floats:
    if array.ndim != 1:
        given = "one number" if array.ndim == 0 else f"an array of shape {array.shape}"
        raise ValueError(f"{argument} must be a sequence of numbers, not {given}")
    if array.size == 0:
        raise ValueError(f"{argument} is empty")
    return array.copy()
