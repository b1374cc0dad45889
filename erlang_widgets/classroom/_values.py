"""Read whatever a student gives as numbers, and quote it back briefly."""

from decimal import Decimal
from numbers import Real

import numpy as np

from .._basics import Floats

_MOST_SHOWN = 8


def as_numbers(value: object) -> Floats | None:
    """A number or a sequence of numbers as floats, and None for anything else."""
    try:
        items = np.asarray(value, dtype=object)
        if all(isinstance(v, Real | Decimal) and not isinstance(v, bool) for v in items.flat):
            return items.astype(float)
    except (ValueError, TypeError, OverflowError):
        pass
    return None


def show(value: object, digits: int = 6) -> str:
    """A value on one short line.

    >>> show(np.array([1 / 3, 2])), show("5%")
    ('[0.333333, 2]', "'5%'")
    """
    numbers = as_numbers(value)
    if numbers is None or numbers.ndim > 1:
        text = " ".join(repr(value).split())
        return text if len(text) <= 80 else text[:79] + "…"
    if numbers.ndim == 0:
        return f"{numbers:.{digits}g}"
    rest = f", … {numbers.size:,} in all" if numbers.size > _MOST_SHOWN else ""
    return f"[{', '.join(f'{v:.{digits}g}' for v in numbers[:_MOST_SHOWN])}{rest}]"


def describe(numbers: Floats) -> str:
    return f"a list of {numbers.size} numbers" if numbers.ndim else "one number"
