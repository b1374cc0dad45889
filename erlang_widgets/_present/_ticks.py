"""Axis ranges, and ticks that stay short and distinct however narrow or tiny the range."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from .._basics import WIDE_DECIMALS

# A "log" axis holds base-10 logarithms, so it also shows numbers that are too small for a float.
Kind = Literal["number", "whole", "percent", "log"]
Ticks = dict[float, str]


def round_up(value: float) -> float:
    """The least of 1, 2 or 5 times a power of ten that is not below `value`."""
    power = math.floor(math.log10(value))
    steps = (float(f"{digit}e{power}") for digit in (1, 2, 5, 10))
    return next(step for step in steps if step >= value * (1 - 1e-12))


def extent(*series: ArrayLike) -> tuple[float, float]:
    """The least and greatest finite value, moved apart if only rounding separates them."""
    values = np.concatenate([np.ravel(np.asarray(s, dtype=float)) for s in series])
    values = values[np.isfinite(values)]
    if not values.size:
        return 0.0, 1.0
    low, high = float(values.min()), float(values.max())
    size = max(abs(low), abs(high))
    if size < 1e-290:
        return 0.0, 1.0
    if high - low > 1e-7 * size:
        return low, high
    return low - 0.05 * size, high + 0.05 * size


def ticks(low: float, high: float, kind: Kind, most: int = 6) -> Ticks:
    """At most `most` round positions from `low` to `high`, each with its label."""
    if kind == "log":
        return _log_ticks(low, high, most)
    values = _round_values(low, high, most, least_step=float(kind == "whole"))
    if kind == "percent":
        values = [value for value in values if 0 <= value <= 1]
        labels = [f"{label}%" for label in _labels([value * 100 for value in values])]
    else:
        labels = _labels(values)
    return _thinned(dict(zip(map(float, values), labels, strict=True)))


def category_ticks(names: Sequence[str], most: int = 25, length: int = 12) -> Ticks:
    """Names at 0, 1, 2 and so on, thinned out and shortened to fit."""
    every = math.ceil(len(names) / most)
    return {
        float(i): names[i] if len(names[i]) <= length else names[i][: length - 1] + "…"
        for i in range(0, len(names), every)
    }


def _round_values(low: float, high: float, most: int, least_step: float = 0.0) -> list[Decimal]:
    step = max(round_up((high - low) / most), least_step)
    exact = Decimal(repr(step)).normalize()
    counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    values = [count * exact for count in counts]
    return values if len(values) > 1 or least_step else _round_values(low, high, most + 1)


def _log_ticks(low: float, high: float, most: int) -> Ticks:
    base = math.floor(low)
    if high - low < 1:
        mantissas = _round_values(10 ** (low - base), 10 ** (high - base), most)
        places = [(mantissa, base) for mantissa in mantissas]
    elif high - low < most / 2:
        digits = (1, 2, 5) if high - low < most / 3 else (1, 3)
        places = [(Decimal(d), power) for power in range(base, math.ceil(high) + 1) for d in digits]
    else:
        places = [(Decimal(1), int(power)) for power in _round_values(low, high, most, 1.0)]
    values = {math.log10(m) + power: m.scaleb(power, WIDE_DECIMALS) for m, power in places}
    values = {at: value for at, value in values.items() if low - 1e-12 <= at <= high + 1e-12}
    labels = _labels(list(values.values()), align=False)
    return _thinned(dict(zip(values, labels, strict=True)))


def _labels(values: list[Decimal], align: bool = True) -> list[str]:
    """All in plain digits, or else all with an exponent."""
    values = [value.normalize(WIDE_DECIMALS) for value in values]
    powers = [value.adjusted() for value in values if value]
    if powers and (min(powers) < -4 or max(powers) > 7):
        labels = [f"{value:e}".replace("e+", "e") if value else "0" for value in values]
    else:
        labels = [f"{value:,f}" for value in values]
        if align:
            decimals = max((len(label.partition(".")[2]) for label in labels), default=0)
            labels = [f"{value:,.{decimals}f}" for value in values]
    return [label.replace("-", "−") for label in labels]


def _thinned(marks: Ticks) -> Ticks:
    """Every other tick, where long labels would run into each other."""
    crowded = len(marks) > 3 and sum(len(label) + 2 for label in marks.values()) > 48
    return dict(list(marks.items())[::2]) if crowded else marks
