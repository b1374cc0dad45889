"""From a FrontierWidget's settings to everything that it shows. No widget is touched here."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from ..._basics import from_log, log_probability, next_names
from ..._present import today_of
from ...core import FIELDS, Allocation, Frontier, Problem
from .._base import State

# The optional columns, each with what it holds for a group that has not been given a value.
COLUMNS = {"weights": 1.0, "min_servers": 0.0, "current_servers": 0.0}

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
        problem = _edited(state["problem"], edits) if state else Problem(**edits)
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


def fresh_names(taken: Sequence[str], number: int) -> list[str]:
    names, known = (f"Group {i}" for i in count(len(taken) + 1)), set(taken)
    return list(islice((name for name in names if name not in known), number))


def _edited(old: Problem, edits: State) -> Problem:
    """`old` with `edits`. If the groups change, those that stay keep their other entries.

    Groups are matched by name if the new traffic has names, and otherwise by position.
    """
    labels = next_names(edits["traffic"], old.names) if "traffic" in edits else old.names
    if labels == old.names:
        return old.replace(**edits)
    size, known = len(Problem(edits["traffic"], 1).names), len(old.names)
    if labels is None:
        names = [*old.names[:size], *fresh_names(old.names, max(0, size - known))]
    else:
        names = list(labels)
    by_name = {name: i for i, name in enumerate(old.names)}
    places = [by_name.get(name) for name in names]
    carried: State = {"names": names}
    for column, default in COLUMNS.items():
        values = getattr(old, column)
        stays = values is not None and any(place is not None for place in places)
        carried[column] = [default if i is None else values[i] for i in places] if stays else None
    return old.replace(**(carried | edits))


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
