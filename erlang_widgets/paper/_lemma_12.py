"""Lemma 12: the linear system of a Newton step, in time proportional to its size."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._basics import Floats, flag
from . import _inputs
from ._trace import Trace


@dataclass(frozen=True, eq=False)
class LinearSolution(Trace):
    """The answer to [E + diag(w)] y = b.

    Attributes:
        y: The solution.
        sigma: The lemma's σ, which equals the sum of y in exact arithmetic.
        residual: The largest entry of |[E + diag(w)] y − b|.
    """

    y: Floats
    sigma: float
    residual: float


def printed_formula(w: Floats, b: Floats) -> tuple[Floats, float]:
    """Return y and σ exactly as the lemma writes them."""
    sigma = np.sum(b / w) / (1 + np.sum(1 / w))
    return (b - sigma) / w, float(sigma)


def _shifted_formula(w: Floats, b: Floats) -> tuple[Floats, float]:
    """Return y and σ, measuring b and σ from the b of the smallest w, which σ nearly equals."""
    k = np.argmin(w)
    share = w[k] / w
    offset = (np.sum((b - b[k]) / w) - b[k]) / (w[k] + np.sum(share))  # (σ − bₖ) / wₖ
    y = (b - b[k]) / w - offset * share
    return y, float(np.sum(y))


def solve_lemma_12(w: ArrayLike, b: ArrayLike, *, as_printed: bool = False) -> LinearSolution:
    """Solve (41), [E + diag(w)] y = b, where E is all ones and every w is positive.

    The lemma gives yⱼ = (bⱼ − σ)/wⱼ. When one wⱼ is tiny, σ rounds to bⱼ and that yⱼ is noise.
    The default rearranges the formula to avoid the subtraction; `as_printed=True` keeps it.

    >>> solve_lemma_12([1, 2], [4, 7]).y.round(12)
    array([1., 2.])
    >>> solve_lemma_12([1e-20], [3]).y, solve_lemma_12([1e-20], [3], as_printed=True).y
    (array([3.]), array([0.]))
    """
    w, b = _inputs.vector("w", w, sign="positive"), _inputs.vector("b", b, sign="any")
    if len(w) != len(b):
        raise ValueError(f"w has {len(w)} entries but b has {len(b)}")
    as_printed = flag(as_printed, "as_printed")
    with np.errstate(all="ignore"):
        y, sigma = printed_formula(w, b) if as_printed else _shifted_formula(w, b)
        residual = float(np.max(np.abs(np.sum(y) + w * y - b)))
    if not as_printed and not np.isfinite(residual):
        raise ValueError(f"b / w overflows a float: the smallest w is {w.min():g}")
    return LinearSolution(y, sigma, residual)
