"""Gauss–Legendre rules on [0, 1], correct to the last bit."""

from decimal import Context, Decimal, localcontext
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._basics import Floats


class Rule(NamedTuple):
    """A rule, laid out so that one matrix product places it and another sums it."""

    nodes: Floats  # (n, 2): u and 1
    moments: Floats  # (3, n): w, w·u and w·u²


def gauss_legendre(order: int, breaks: tuple[float, ...] = (0.0, 1.0)) -> Rule:
    """The composite rule with `order` nodes between each pair of `breaks`."""
    unit_nodes, unit_weights = _polished(order)
    u = np.concatenate([lo + (hi - lo) * unit_nodes for lo, hi in pairwise(breaks)])
    w = np.concatenate([(hi - lo) * unit_weights for lo, hi in pairwise(breaks)])
    return Rule(np.column_stack([u, np.ones_like(u)]), np.array([w, w * u, w * u * u]))


def _polished(order: int) -> tuple[Floats, Floats]:
    """NumPy's rule after Newton steps in 40 digits.

    NumPy's outermost weights are off by about 1e-13, and in overload they carry the integral.
    """
    nodes, weights = [], []
    with localcontext(Context(prec=40)):
        for rough in np.polynomial.legendre.leggauss(order)[0]:
            z = Decimal(rough)
            for _ in range(2):
                below, value = Decimal(1), z
                for k in range(2, order + 1):
                    below, value = value, ((2 * k - 1) * z * value - (k - 1) * below) / k
                slope = order * (below - z * value) / (1 - z * z)
                z -= value / slope
            nodes.append(float((1 + z) / 2))
            weights.append(float(1 / ((1 - z * z) * slope * slope)))
    return np.array(nodes), np.array(weights)
