"""Whole servers at the size of a national network, under constraints, and over many values of κ."""

from functools import partial

import numpy as np

from ._figures import Figure
from ._timing import best_times, process_megabytes
from .solver import _frontier, _problem


def _totals(groups):
    frontier = _frontier(groups, integer=True)
    return frontier.loss, frontier.worst_blocking


def scaling():
    small, large = best_times(partial(_totals, 3_000), partial(_totals, 30_000), rounds=5)
    yield Figure("Whole frontier with its totals, 30,000 groups, s", large)
    yield Figure("The same, times 3,000 groups", large / small, 15)
    script = "from tests.benchmarks.planning import _totals; _totals({})"
    yield Figure("The same, peak MB of the process", process_megabytes(script.format(30_000)), 500)
    yield Figure("100,000 groups, s", *best_times(partial(_totals, 100_000), rounds=1))
    yield Figure(
        "100,000 groups, peak MB of the process", process_megabytes(script.format(100_000))
    )


def constraints():
    for groups in (25, 300):
        plain = _problem(groups, integer=True)
        shuffle = np.random.default_rng(0).uniform(-1, 1, groups) * np.sqrt(plain.traffic)
        today = np.rint(1.1 * plain.traffic + shuffle)
        limits = {"current_servers": today, "max_servers": today + 8, "max_moves": groups}
        assert (plain.replace(**limits).frontier().servers_moved == groups).all()
        free, limited = best_times(
            lambda plain=plain: plain.replace().frontier(),
            lambda plain=plain, limits=limits: plain.replace(**limits).frontier(),
            rounds=20,
        )
        yield Figure(
            f"With max_moves and max_servers, {groups} groups, times without", limited / free, 5
        )


def budget():
    for integer, kind in ((False, "fractional"), (True, "whole")):
        kappas = np.rint(_problem().kappa * np.linspace(0.7, 1.3, 100))
        one, many = best_times(
            partial(_frontier, integer=integer),
            lambda integer=integer, kappas=kappas: _problem(integer=integer).budget(kappas),
            rounds=20,
        )
        yield Figure(
            f"Budget for 100 values of κ, {kind} servers, times one frontier", many / one, 10
        )


def measure():
    for part in (scaling, constraints, budget):
        yield from part()
