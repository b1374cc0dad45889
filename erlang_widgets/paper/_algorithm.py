"""Algorithm 1: travel along the frontier from x* to x** in equal steps of the worst blocking."""

from collections.abc import Iterator

import numpy as np

from .._basics import Floats
from . import _inputs
from ._algorithm_run import AlgorithmRun, AlgorithmStep
from ._alloc import reallocate
from ._equations import log_blocking
from ._iteration import Method
from ._newton import newton
from ._newton_run import NewtonRun
from ._recorder import StepRecorder
from ._xerl import xerl_iterates

TIE_TOLERANCE = 1e-12  # M exceeds β only if their logarithms differ by more than this fraction.


def algorithm_1(
    traffic: _inputs.Traffic, kappa: float, n_points: int, *, method: Method = "logarithms"
) -> AlgorithmRun:
    """Find `n_points` Pareto points between x* and x**, with the worst blocking falling by δ.

    At each cap β the smallest groups are fixed at the servers that just meet it, and the others
    share the rest efficiently. While one of those is above the cap, the next smallest is fixed too.
    Equal traffics give δ = 0 and the same point each time.

    Args:
        traffic: Offered traffic of each group in erlangs, in any order. Results keep that order.
        kappa: Total servers.
        n_points: The paper's N_p. The two ends are not counted.
        method: The Newton iteration for the ends and ALLOC; see `newton_efficiency`. If "plain" or
            "printed" fails, the run ends there with the points found so far, and `.outcome`
            says why.

    >>> run = algorithm_1([50, 20, 5], 80, 3)
    >>> run.worst_blocking.round(4)
    array([0.2176, 0.1786, 0.1395])
    >>> run.servers[1].round(2)
    array([52.59, 21.24,  6.17])
    """
    a, kappa, method = _inputs.traffic(traffic), _inputs.kappa(kappa), _inputs.method(method)
    n_points = _inputs.n_points(n_points, len(a))
    efficient, fair = newton("efficiency", a, kappa, method), newton("equity", a, kappa, method)
    top = float(log_blocking(a, efficient.solution).max())
    bottom = min(top, float(log_blocking(a, fair.solution).max()))
    # ln(β* − jδ) for j = 0 … N_p, without forming a β that may be too small for a float.
    log_caps = top + np.log1p(np.arange(n_points + 1) / (n_points + 1) * np.expm1(bottom - top))
    log_delta = top + np.log(-np.expm1(bottom - top) / (n_points + 1)) if bottom < top else -np.inf

    record = StepRecorder(a, top)
    if efficient.converged and fair.converged:
        steps = [record.start(efficient, log_delta), *_travel(efficient, log_caps[1:], record)]
    else:
        steps = [record.failure(0, fair if efficient.converged else efficient)]
    delta = float(np.exp(log_delta))
    return AlgorithmRun(a, kappa, efficient, fair, top, bottom, delta, tuple(steps))


def _travel(
    efficient: NewtonRun, log_caps: Floats, record: StepRecorder
) -> Iterator[AlgorithmStep]:
    """Carry out lines 3 to 20, yielding a step for each thing done."""
    a, kappa, x = efficient.traffic, efficient.kappa, efficient.servers.copy()
    busiest = np.argsort(-a, kind="stable")  # (10)
    n_free = len(a) - 1  # Line 3: N_β = 1, and N_ℓ = N − N_β throughout.
    for log_cap in log_caps:  # Lines 4 and 5
        yield record.lower_cap(log_cap)
        fixed = busiest[n_free:]
        x[fixed] = xerl_iterates(a[fixed], log_cap)[-1]  # Lines 6 to 9
        yield record.raise_fixed(x, fixed)
        while n_free > 0:
            free, fixed = busiest[:n_free], busiest[n_free:]
            kappa_left = kappa - x[fixed].sum()  # Line 11
            shared = reallocate(a, x, kappa_left, n_free, efficient.method)  # Line 12
            if not shared.newton.converged:
                yield record.failure(12, shared.newton)
                return
            x = shared.servers.copy()
            yield record.reallocate(x, shared.newton)
            log_worst = log_blocking(a[free], x[free]).max()  # Line 13
            # Since β > β**, a lone free group meets the cap, whatever rounding says.
            too_high = n_free > 1 and log_worst > log_cap + TIE_TOLERANCE * abs(log_cap)  # Line 14
            yield record.check(log_worst, too_high)
            if not too_high:
                break
            n_free -= 1  # Line 15
            group = busiest[n_free]  # Line 16
            x[group] = xerl_iterates(a[[group]], log_cap)[-1][0]  # Lines 17 and 18
            yield record.fix(x, group)
        yield record.point()  # Lines 19 and 20
