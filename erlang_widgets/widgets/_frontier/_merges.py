"""Groups that the plan merges are still apart today, and the plan is compared with that."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ... import models
from ...core import Problem

Members = dict[str, list[str]]
_SCALED = ("traffic", "weights", "holding_time")


class Merge(NamedTuple):
    """The members' figures are relative to the merged group's, so that they follow its edits."""

    name: str
    members: tuple[str, ...]
    servers: tuple[float, ...]
    ratios: dict[str, tuple[float, ...]]
    model: tuple[str, Any]  # the kind of model and the merged group's argument, at the time
    arguments: tuple[Any, ...]  # the members' own under that model


def record(before: Problem, members: Sequence[str], after: Problem, name: str) -> Merge:
    """`before` has today's groups, of which `members` become the group `name` of `after`."""
    rows, row = [before.names.index(member) for member in members], after.names.index(name)
    ratios = {}
    for column in _SCALED:
        parts, whole = getattr(before, column), getattr(after, column)
        if parts is not None and whole[row]:
            ratios[column] = tuple(float(parts[i] / whole[row]) for i in rows)
    ratios.setdefault("traffic", (1 / len(rows),) * len(rows))
    assert before.current_servers is not None
    arguments = _arguments(before)
    return Merge(
        name,
        tuple(members),
        tuple(before.current_servers[rows].tolist()),
        ratios,
        (models.spec_of(after.model).key, _arguments(after)[row]),
        tuple(arguments[i] for i in rows),
    )


def in_force(merges: Iterable[Merge], problem: Problem) -> tuple[Merge, ...]:
    """Those whose group is still there, with the servers that its members have today."""
    today, names = problem.current_servers, problem.names
    return tuple(
        merge
        for merge in merges
        if today is not None
        and names.count(merge.name) == 1
        and np.isclose(today[names.index(merge.name)], sum(merge.servers), rtol=1e-12)
    )


def apart(problem: Problem, merges: Sequence[Merge]) -> tuple[Problem, Members]:
    """`problem` with its merged groups apart and no constraints, and the groups that each held."""
    if not merges:
        return problem, {}
    columns: dict[str, Any] = {
        column: list(values)
        for column in ("names", "current_servers", *_SCALED)
        if (values := getattr(problem, column)) is not None
    }
    kind, arguments = models.spec_of(problem.model).key, _arguments(problem)
    members: Members = {}
    taken = set(problem.names)
    for merge in sorted(merges, key=lambda merge: -problem.names.index(merge.name)):
        row, size = problem.names.index(merge.name), len(merge.members)
        place = slice(row, row + 1)
        members[merge.name] = [_unused(member, taken) for member in merge.members]
        columns["names"][place] = members[merge.name]
        columns["current_servers"][place] = merge.servers
        for column in columns.keys() & set(_SCALED):
            whole = columns[column][row]
            columns[column][place] = [whole * r for r in merge.ratios.get(column, (1.0,) * size)]
        same = merge.model == (kind, arguments[row])
        arguments[place] = merge.arguments if same else [arguments[row]] * size
    model = problem.model
    if models.spec_of(model).argument:
        model = type(model)(arguments)
    settings: dict[str, Any] = {"integer": problem.integer, "objective": problem.objective}
    return Problem(kappa=problem.kappa, model=model, **columns, **settings), members


def _arguments(problem: Problem) -> list[Any]:
    argument = models.argument_of(problem.model)
    return list(argument) if models.is_per_group(problem.model) else [argument] * len(problem.names)


def _unused(name: str, taken: set[str]) -> str:
    while name in taken:
        name += " (apart)"
    taken.add(name)
    return name
