"""The frontier's speed and memory."""

from functools import partial

import numpy as np

from erlang_widgets import Problem

from ._figures import Figure
from ._timing import best_times, process_megabytes


def _problem(groups=25, integer=False):
    """A new problem each time, as a problem remembers its answers."""
    traffic = np.geomspace(100, 2, groups)
    kappa = 1.1 * traffic.sum()
    return Problem(traffic, round(kappa) if integer else kappa, integer=integer)


def _frontier(groups=25, integer=False):
    return _problem(groups, integer).frontier(100)


def frontier():
    from ._baseline import slsqp_frontier

    ours = _frontier()
    kappa = ours.problem.kappa
    baseline = partial(slsqp_frontier, ours.problem.traffic, kappa, ours.worst_blocking)
    slow, fast = best_times(baseline, _frontier)
    yield Figure("Benchmark frontier, ms", 1e3 * fast)
    yield Figure("SLSQP baseline, ms", 1e3 * slow)
    yield Figure("Benchmark frontier, times as fast as the baseline", slow / fast, 100, True)
    gap = np.abs(baseline() - ours.servers).max() / kappa
    yield Figure("Largest difference in servers between the two, over κ", gap, 1e-6)


def whole():
    real, integer = best_times(_frontier, partial(_frontier, integer=True), rounds=20)
    yield Figure("Whole-server frontier, times the continuous one", integer / real, 5)
    (large,) = best_times(lambda: Problem([1e5, 3e4, 500], 130_000, integer=True).frontier())
    yield Figure("Whole-server frontier with 1e5 Erl in a group, ms", 1e3 * large)


def update():
    def solve(integer):
        problem = _problem(integer=integer)
        problem.frontier(100)
        problem.next_server_saving(problem.compromise().worst_blocking)

    real, integer = best_times(partial(solve, False), partial(solve, True), rounds=20)
    yield Figure("Frontier, compromise and next server's saving, ms", 1e3 * real)
    yield Figure("The same in whole servers, ms", 1e3 * integer)


def scaling():
    small, large = best_times(partial(_frontier, 1_000), partial(_frontier, 10_000), rounds=5)
    yield Figure("10,000 groups × 100 points, s", large)
    yield Figure("10,000 groups × 100 points, times 1,000 groups", large / small, 13)
    peak = process_megabytes("from tests.benchmarks.solver import _frontier; _frontier(10_000)")
    yield Figure("10,000 groups × 100 points, peak MB of the process", peak, 300)


def measure():
    for part in (frontier, whole, update, scaling):
        yield from part()
