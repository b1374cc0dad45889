"""Newton's method for the two ends of the frontier: run it, and judge how it ended."""

import numpy as np
from numpy.typing import ArrayLike

from .._basics import Floats
from ..core import ConvergenceError
from . import _inputs
from ._equations import Goal
from ._iteration import Method, guarded_newton, printed_newton, proportional_split
from ._newton_run import NewtonRun


def newton_efficiency(
    traffic: _inputs.Traffic,
    kappa: float,
    *,
    start: ArrayLike | None = None,
    method: Method = "logarithms",
) -> NewtonRun:
    """Find x*, the split of `kappa` servers that loses the least traffic (§3.4).

    Newton's method levels the marginal gains −a·B′, and drops a group that a step would give
    negative servers. It stops once no group moves by more than 1e-9 × (1 + its servers), or after
    200 steps.

    Args:
        traffic: Offered traffic of each group in erlangs, in any order. Results keep that order.
        kappa: Total servers.
        start: The first split, scaled to add up to `kappa`, so shares will do. The default is
            (27), in proportion to traffic.
        method: "printed" is the paper's iteration: it can cancel, and a dropped group never
            returns. "plain" cures both faults but keeps the paper's equations, so it can crawl,
            or cycle from a far start. These two report failure in `.outcome`. "logarithms" also
            takes logarithms of the equations, and either converges or raises.

    >>> newton_efficiency([100, 20, 1], 248).servers.round(3)
    array([176.859,  57.814,  13.327])
    >>> newton_efficiency([300, 4], 600, method="printed").outcome
    'wrong point'
    """
    return _checked_newton("efficiency", traffic, kappa, start, method)


def newton_equity(
    traffic: _inputs.Traffic,
    kappa: float,
    *,
    start: ArrayLike | None = None,
    method: Method = "logarithms",
) -> NewtonRun:
    """Find x**, the split of `kappa` servers that gives every group the same blocking (§4).

    The arguments and the stopping rule are those of `newton_efficiency`.

    >>> newton_equity([50, 20, 5], 80).blocking[-1].round(4)
    array([0.1004, 0.1004, 0.1004])
    """
    return _checked_newton("equity", traffic, kappa, start, method)


def _checked_newton(
    goal: Goal, traffic: _inputs.Traffic, kappa: float, start: ArrayLike | None, method: Method
) -> NewtonRun:
    a, kappa = _inputs.traffic(traffic), _inputs.kappa(kappa)
    first = None if start is None else _inputs.start(start, len(a), kappa)
    return newton(goal, a, kappa, _inputs.method(method), first)


def newton(
    goal: Goal, traffic: Floats, kappa: float, method: Method, start: Floats | None = None
) -> NewtonRun:
    """Run one method on checked input. Whether it converged is judged against the true solution."""
    order = np.argsort(-traffic, kind="stable")
    a, back = traffic[order], np.argsort(order)
    x = proportional_split(a, kappa) if start is None else start[order]

    path = guarded_newton(goal, a, kappa, x, logarithms=True)
    if path.outcome != "converged":
        raise ConvergenceError(f"Newton's method for the most {goal} failed: {path.outcome}")
    solution = path.iterates[-1]

    with np.errstate(all="ignore"):  # These two may underflow or overflow; the outcome says so.
        if method == "plain":
            path = guarded_newton(goal, a, kappa, x, logarithms=False)
        elif method == "printed":
            path = printed_newton(goal, a, kappa, x)
    outcome = path.outcome
    if outcome == "converged" and not np.allclose(path.iterates[-1], solution, 1e-6, 1e-6):
        outcome = "wrong point"
    iterates = np.array(path.iterates)[:, back]
    return NewtonRun(
        goal, method, traffic, kappa, outcome, iterates, tuple(path.events), solution[back]
    )
