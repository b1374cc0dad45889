"""The flags that `solve`, `size` and `app` share, and the problem that they and a table state."""

import argparse
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .._basics import digits
from ..core import COLUMNS, OBJECTIVES, WHOLE_ONLY, Allocation, Problem, is_given
from ..models import Model, argument_of, is_per_group, spec_of
from ..tables import Outcome
from . import _model, _values as values
from ._errors import flag
from ._names import group_called, groups_called, listed
from ._table import read_table
from ._terminal import tell

_READERS: dict[str, tuple[str, Callable[[str], Any]]] = {
    "number": ("NUMBER", values.number),
    "servers": ("N", values.number),
    "fraction": ("CAP", lambda text: float(values.cap(text))),
    "duration": ("TIME", values.duration),
}
_HELP = {
    "weights": "what a loss costs, against 1 elsewhere",
    "min_servers": "the fewest servers that a group may get",
    "current_servers": "the servers that a group has today",
    "holding_time": "the mean length of a call or a stay, such as '3 min' or '2.1 days'",
    "targets": "a group's own highest blocking, such as 1%%",
    "max_servers": "the most servers that a group may get",
}
_SINGULAR = {"weights": ["--weight"], "targets": ["--target"]}
_SINGLE = ("objective", "max_moves", "block_size")
_KEYWORDS = (*COLUMNS, *_SINGLE, "growth", "merge", "model", *_model.ARGUMENTS)


class Stated(NamedTuple):
    """A table's problem, once the flags have had their say."""

    problem: Problem
    outcome: Outcome  # the table as it was read
    notes: tuple[str, ...]  # on growth and merging, which the problem itself does not show
    today: Allocation | None  # today's split, before any merge
    members: dict[str, list[str]]  # of each merged group
    noun: str  # what the servers are, such as "beds"


def add_planning_options(parser: argparse.ArgumentParser) -> None:
    section = parser.add_argument_group(
        "planning",
        "A value alone is for every group, and NAME=VALUE for one; repeat the flag for more. A few "
        "words of a name will do. These flags replace what the table says.",
    )
    section.add_argument(
        "--objective",
        choices=OBJECTIVES,
        help="lose the least traffic (the default), or the fewest arrivals: calls or patients",
    )
    for name, column in COLUMNS.items():
        metavar, read = _READERS[column.kind]
        section.add_argument(
            flag(name),
            *_SINGULAR.get(name, []),
            type=values.for_groups(read),
            action="append",
            metavar=f"[NAME=]{metavar}",
            help=_HELP.get(name, column.label.lower()),
        )
    section.add_argument(
        "--max-moves",
        type=values.whole(0),
        metavar="N",
        help="take at most N of today's servers away from their groups; 0 only adds",
    )
    section.add_argument(
        "--block-size", type=values.whole(1), metavar="N", help="servers come and go N at a time"
    )
    section.add_argument(
        "--growth",
        type=values.for_groups(values.growth),
        action="append",
        metavar="[NAME=]PERCENT",
        help="plan for more or less demand, such as 10%% or -5%%",
    )
    section.add_argument(
        "--merge",
        nargs="+",
        action="append",
        metavar="NAME",
        help="pool these groups' traffic and servers",
    )
    _model.add_model_options(parser)


def add_wording_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--per",
        type=values.per,
        metavar="PERIOD",
        help="count arrivals per hour, day, year and so on (default: per year if stays last days, "
        "and otherwise per hour)",
    )
    parser.add_argument(
        "--noun",
        metavar="WORD",
        help="what to call the servers, such as beds (default: as the table does)",
    )


def planning_flags(args: argparse.Namespace) -> list[str]:
    """Those that were given."""
    return [flag(keyword) for keyword in _KEYWORDS if getattr(args, keyword) is not None]


def read_stated(args: argparse.Namespace, *, any_kappa: bool = False) -> Stated:
    """Read `args.file`, as `read_table` does, and apply the planning flags.

    With `any_kappa`, κ only stands in, and servers are whole unless the flags say otherwise.
    """
    kind, overrides = _model.chosen_kind(args), dict[str, Any](any_kappa=any_kappa)
    if need := _needing_whole_servers(args, kind):
        if args.integer is False:
            raise ValueError(f"{need} needs whole servers: leave out --no-integer")
        overrides["integer"] = True
    outcome = read_table(args, **overrides)
    problem = outcome.reading.problem
    changes = _changes(problem, args, kind)
    if any_kappa:
        least = changes.get("min_servers", problem.min_servers)
        changes["kappa"] = 1 if least is None else max(1, np.ceil(least).sum())
        changes["integer"] = args.integer is not False
    notes = []
    if "holding_time" in changes and problem.holding_time is not None:
        pairs = zip(changes["holding_time"], problem.holding_time, strict=True)
        changes["traffic"] = problem.traffic * [new / old for new, old in pairs]
        if (changes["traffic"] != problem.traffic).any():
            notes.append(
                "Holding times are not those in the table. Arrivals are, so the traffic changes."
            )
    problem = problem.replace(**changes) if changes else problem
    if args.growth:
        factors = _per_group(args.growth, "growth", problem.names, [1.0] * len(problem.names))
        notes.append(_growth_note(factors, problem))
        problem = problem.scaled(factors)
    today = None if problem.current_servers is None else problem.evaluate(problem.current_servers)
    members: dict[str, list[str]] = {}
    for typed in args.merge or []:
        places = {i for name in typed for i in groups_called(name, problem.names, "--merge")}
        names = [problem.names[i] for i in sorted(places)]
        if len(names) < 2:
            raise ValueError(f"--merge needs two groups or more, but names only {names[0]!r}")
        problem = problem.merged(names)
        inside = [member for name in names for member in members.pop(name, [name])]
        members[problem.names[min(places)]] = inside
        notes.append(f"{listed(names)} are merged: they pool their traffic and their servers.")
    for note in notes:
        tell(note)
    noun = getattr(args, "noun", None) or "servers"
    return Stated(problem, outcome, tuple(notes), today, members, noun)


def _needing_whole_servers(args: argparse.Namespace, kind: type[Model] | None) -> str | None:
    if kind is not None and not spec_of(kind).fractional:
        return spec_of(kind).title
    given = (name for name in WHOLE_ONLY if name != "model" and getattr(args, name) is not None)
    return next((flag(name) for name in given if is_given(name, getattr(args, name))), None)


def _changes(
    problem: Problem, args: argparse.Namespace, kind: type[Model] | None
) -> dict[str, Any]:
    names = problem.names
    changes = {name: value for name in _SINGLE if (value := getattr(args, name)) is not None}
    for name, column in COLUMNS.items():
        if entries := getattr(args, name):
            table = getattr(problem, name)
            start = [column.blank] * len(names) if table is None else table
            changes[name] = _per_group(entries, name, names, start)
    if kind is not None:
        _model.require_holding_time(kind, bool(args.holding_time or problem.holding_time))
        changes["model"] = _model_for(problem, kind, _model.argument_entries(args, kind))
    return changes


def _model_for(problem: Problem, kind: type[Model], entries: list[values.Entry]) -> Model:
    argument, count = spec_of(kind).argument, len(problem.names)
    if argument is None:
        return kind()
    start: Sequence[Any] = [None] * count
    if type(problem.model) is kind:
        if not entries:
            return problem.model
        known = argument_of(problem.model)
        start = known if is_per_group(problem.model) else [known] * count
    elif not entries:
        raise ValueError(f"{spec_of(kind).title} needs {flag(argument)}")
    each = _per_group(entries, argument, problem.names, start)
    return kind(each[0] if len(set(each)) == 1 else each)


def _per_group(
    entries: list[values.Entry], keyword: str, names: Sequence[str], start: Sequence[Any]
) -> list[Any]:
    """`start`, with the entries in place. One by name wins over one for all, in any order."""
    each = list(start)
    for entry in sorted(entries, key=lambda entry: entry.name is not None):
        if entry.name is None:
            each = [entry.value] * len(names)
            continue
        i = group_called(entry.name, names, flag(keyword))
        each[i] = entry.value
        if names[i] != entry.name:
            tell(f"{entry.name!r} in {flag(keyword)} is {names[i]!r}.")
    if missing := [name for name, value in zip(names, each, strict=True) if value is None]:
        raise ValueError(
            f"{flag(keyword)} has no value for {listed(missing)}: add one without a name, "
            "which is for all the other groups"
        )
    return each


def _growth_note(factors: list[float], problem: Problem) -> str:
    def change(factor: float) -> str:
        return f"{digits.number(100 * abs(factor - 1), 6)}% {'lower' if factor < 1 else 'higher'}"

    groups: dict[float, list[str]] = {}
    for name, factor in zip(problem.names, factors, strict=True):
        groups.setdefault(factor, []).append(name)
    parts = [f"{change(f)} for {listed(names)}" for f, names in groups.items() if f != 1]
    where = change(factors[0]) if len(groups) == 1 else ", and ".join(parts)
    also = "" if problem.current_servers is None else " Today's split is judged on that demand too."
    return f"Demand is taken to be {where} than in the table.{also}"
