"""ALLOC: the most efficient split of what the fixed groups leave."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._basics import Floats
from . import _inputs
from ._iteration import Method
from ._newton import newton
from ._newton_run import NewtonRun
from ._trace import Trace


@dataclass(frozen=True, eq=False)
class AllocRun(Trace):
    """ALLOC's answer and the way to it.

    Attributes:
        servers: The servers of every group, fixed or free, in the caller's order.
        newton: The iteration over the free groups alone.
    """

    servers: Floats
    newton: NewtonRun


def reallocate(
    traffic: Floats, servers: Floats, kappa_left: float, n_free: int, method: Method
) -> AllocRun:
    """Do the work of `alloc` on checked input."""
    free = np.sort(np.argsort(-traffic, kind="stable")[:n_free])
    run = newton("efficiency", traffic[free], kappa_left, method)
    servers = servers.copy()
    servers[free] = run.servers
    return AllocRun(servers, run)


def alloc(traffic: _inputs.Traffic, servers: ArrayLike, kappa_left: float, n_free: int) -> AllocRun:
    """Share `kappa_left` servers among the `n_free` busiest groups so as to lose least traffic.

    This is the paper's ALLOC(A, X, κ_β, N_ℓ). The other groups keep their entries of `servers`,
    which is itself left as it was. Of two groups with equal `traffic` (erlangs), the earlier
    counts as busier.

    >>> alloc([5, 50, 20], [7, 0, 0], 73, 2).servers.round(2)
    array([ 7.  , 52.09, 20.91])
    """
    a = _inputs.traffic(traffic)
    x = _inputs.per_group("servers", servers, len(a))
    kappa_left = _inputs.kappa(kappa_left, name="kappa_left")
    return reallocate(a, x, kappa_left, _inputs.count("n_free", n_free, len(a)), "logarithms")
