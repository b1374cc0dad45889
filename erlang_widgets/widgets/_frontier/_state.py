"""From a FrontierWidget's settings to everything that it shows. No widget is touched here."""

from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ..._basics import from_log, log_probability
from ..._present import today_of
from ...core import (
    FIELDS as _ALL_FIELDS,
    Allocation,
    Frontier,
    Problem,
    edited,
    fresh_names as fresh_names,
)
from .._base import State

# The optional columns, each with what it holds for a group that has not been given a value.
COLUMNS = {"weights": 1.0, "min_servers": 0.0, "current_servers": 0.0}

FIELDS = _ALL_FIELDS[:7]  # those that are traits

Cap = float | Decimal


class Solved(NamedTuple):
    """All that depends on the problem alone."""

    frontier: Frontier
    compromise: Allocation
    curve: Frontier  # in real servers: the frontier itself, or the one behind the whole points
    today: Allocation | None


class Pin(NamedTuple):
    name: str
    frontier: Frontier


def resolve(state: State, changes: State) -> State:
    new: State = {"pins": ()} | state | changes
    if (cap := new["max_blocking"]) is not None:
        log_probability(cap, "max_blocking")
        cap = new["max_blocking"] = cap if isinstance(cap, Decimal) else float(cap)

    if edits := {name: changes[name] for name in FIELDS if name in changes}:
        problem = edited(state["problem"], **edits) if state else Problem(**edits)
        if problem != state.get("problem"):
            solved = _solve(problem)
            new |= {"problem": problem, "solved": solved, "frontier": solved.frontier}
        new |= settings_of(new["problem"])
    if new["problem"] is not state.get("problem") or cap != state["max_blocking"]:
        new["selection"], new["shortfall"] = _select(new["solved"], cap)
    return new


def settings_of(problem: Problem) -> State:
    """The problem's arguments, with tuples for arrays."""
    values = {name: getattr(problem, name) for name in FIELDS}
    return {k: tuple(v.tolist()) if isinstance(v, np.ndarray) else v for k, v in values.items()}


def cap_of(point: Allocation) -> Cap:
    """The cap that selects `point`."""
    return from_log(point.log_worst_blocking)


def _solve(problem: Problem) -> Solved:
    frontier = problem.frontier()
    curve = problem.replace(integer=False).frontier(40) if problem.integer else frontier
    return Solved(frontier, problem.compromise(), curve, today_of(frontier))


def _select(solved: Solved, cap: Cap | None) -> tuple[Allocation, str]:
    """The selected split, and why it does not meet the cap if it does not."""
    if cap is None:
        return solved.compromise, ""
    try:
        return solved.frontier.problem.pareto_point(cap), ""
    except ValueError as unreachable:
        return solved.frontier[-1], str(unreachable)
