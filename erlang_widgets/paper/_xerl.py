"""XERL: the real number of servers that gives a blocking probability, equation (34)."""

from dataclasses import dataclass

import numpy as np

from .._basics import Floats
from .._erlang import log_terms
from ..core import ConvergenceError
from . import _inputs
from ._trace import Trace


@dataclass(frozen=True, eq=False)
class XerlRun(Trace):
    """XERL's answer and the way to it.

    Attributes:
        servers: The answer.
        iterates: The servers tried, from the start to the answer.
        log_blocking: ln B at each.
    """

    servers: float
    iterates: Floats
    log_blocking: Floats


def xerl_iterates(traffic: Floats, log_blocking: float) -> list[Floats]:
    """Run Newton's method on ln B(a, x) = ln β for several groups at once.

    The start is the carried traffic, which is too few servers. Since ln B is concave, the first
    step overshoots and the rest descend to the root.
    """
    x = -traffic * np.expm1(log_blocking) + 0.0
    iterates = [x]
    for _ in range(100):
        terms = log_terms(traffic, x)
        excess = terms.log_b - log_blocking
        step = excess / terms.mean
        x = np.maximum(x + step, 0)
        iterates.append(x)
        if np.all((np.abs(step) <= 1e-9 * (1 + x)) | (np.abs(excess) <= 1e-14)):
            return iterates
    raise ConvergenceError(f"XERL did not converge for ln(blocking) = {log_blocking:g}")


def xerl(traffic: float, blocking: float) -> XerlRun:
    """Find the real servers at which `traffic` erlangs meet `blocking`, a fraction.

    The paper names this routine and leaves the method open. This one is Newton's method on ln B,
    stopped after a step below 1e-9 × (1 + servers).

    >>> round(xerl(10, 0.01).servers, 5)
    17.44497
    """
    a = np.array([_inputs.number("traffic", traffic, sign="positive")])
    iterates = np.concatenate(xerl_iterates(a, np.log(_inputs.blocking(blocking))))
    log_blocking = log_terms(np.full_like(iterates, a[0]), iterates).log_b
    return XerlRun(float(iterates[-1]), iterates, log_blocking)
