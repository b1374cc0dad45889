"""Plans and frontiers as CSV text."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ...core import COLUMNS, Allocation, Frontier, Merges, is_given
from ...models import Model, argument_of, is_per_group, spec_of
from .._columns import NO_LIMIT
from ._members import MEMBERS_COLUMN, members_cell
from ._plan import (
    ARGUMENT_COLUMN,
    CAP_COLUMN,
    EACH_COLUMN,
    EXACT_COLUMN,
    FIELD_COLUMNS,
    NOUN_COLUMN,
    PLANNED_COLUMN,
    SETTINGS,
    VERSION,
    VERSION_COLUMN,
    WHOLE_COLUMN,
    as_text,
    exact_name,
)

_MOST_CELLS = 40_000_000
_BOM = "\ufeff"  # without it, Excel reads UTF-8 as a local code page


def plan_csv(allocation: Allocation, *, noun: str = "servers") -> str:
    """A plan as CSV text, one row per group, that `read_table` reads back whole.

    Save the text as UTF-8. It starts with a byte-order mark, for Excel. Traffic is in erlangs,
    and blocking is a fraction. `noun` is the plural for the servers, such as "beds", which the page
    and the commands use when they open the plan.

    >>> import io
    >>> from erlang_widgets.core import Problem
    >>> from erlang_widgets.tables import read_problem
    >>> problem = Problem({"North": 50, "=SUM(A1)": 20 / 3}, 60)
    >>> read_problem(io.StringIO(plan_csv(problem.compromise()))) == problem
    True
    """
    if not isinstance(allocation, Allocation):
        raise TypeError(
            "plan_csv takes an Allocation, such as problem.compromise(), "
            f"not {type(allocation).__name__}"
        )
    return plan_text(allocation, noun, ())


def plan_text(allocation: Allocation, noun: str, merges: Merges) -> str:
    """As `plan_csv`, with the members of merged groups."""
    problem = allocation.problem
    count = len(problem.names)
    fields = {
        header: _entries(field, getattr(problem, field))
        for field, header in FIELD_COLUMNS.items()
        if getattr(problem, field) is not None
    }
    # The columns of version 1 keep their places.
    columns = {
        "name": [_quote(as_text(name)) for name in problem.names],
        "traffic_erl": _numbers(problem.traffic),
        PLANNED_COLUMN: _numbers(allocation.servers),
        "blocking": _numbers(allocation.blocking),
    }
    if allocation.moves is not None:
        columns["change_in_servers"] = _numbers(allocation.moves)
    columns |= {h: fields[h] for h in ("current_servers", "weight", "min_servers") if h in fields}
    columns["kappa"] = _numbers([problem.kappa]) * count
    columns[WHOLE_COLUMN] = ["yes" if problem.integer else "no"] * count
    columns[VERSION_COLUMN] = [str(VERSION)] * count
    if any(exact := [exact_name(name) for name in problem.names]):
        columns[EXACT_COLUMN] = [cell and _quote(cell) for cell in exact]

    if problem.current_servers is not None:
        columns["blocking_today"] = _numbers(problem.evaluate(problem.current_servers).blocking)
    if allocation.max_blocking is not None:
        columns[CAP_COLUMN] = [str(allocation.max_blocking).lower()] * count
    columns |= fields
    for name in SETTINGS:
        if is_given(name, value := getattr(problem, name)):
            columns[name] = [str(value)] * count
    if is_given("model", problem.model):
        columns |= _model_columns(problem.model, count)
    if noun != "servers":
        columns[NOUN_COLUMN] = [_quote(as_text(noun))] * count
    if cells := {merge.name: _quote(members_cell(merge)) for merge in merges}:
        cells = {name: cell if _can_be_read(cell) else "too many" for name, cell in cells.items()}
        columns[MEMBERS_COLUMN] = [cells.get(name, "") for name in problem.names]
    return _csv(list(columns), zip(*columns.values(), strict=True))


def _entries(field: str, entries: Any) -> list[str]:
    """Durations are in seconds."""
    if COLUMNS[field].kind == "duration":
        return _numbers(length.total_seconds() for length in entries)
    none = np.isinf(entries) | ((entries == 1) & (COLUMNS[field].kind == "fraction"))
    return [NO_LIMIT if gap else cell for gap, cell in zip(none, _numbers(entries), strict=True)]


def _model_columns(model: Model, count: int) -> dict[str, list[str]]:
    spec, argument = spec_of(model), argument_of(model)
    each = argument if is_per_group(model) else [argument] * count
    if spec.axes:
        cells = [_quote(f"[{', '.join(_numbers(profile))}]") for profile in each]
        if not all(map(_can_be_read, cells)):
            raise ValueError(
                f"a profile of {len(each[0]):,} periods is too long for a saved plan, which holds "
                "about 6,000: use fewer periods, such as those of an average week"
            )
    else:
        cells = _numbers(one.total_seconds() if spec.timed else one for one in each)
    columns = {"model": [spec.key] * count, ARGUMENT_COLUMN + "_s" * spec.timed: cells}
    if is_per_group(model) and len(set(cells)) == 1:
        columns[EACH_COLUMN] = ["yes"] * count
    return columns


def _can_be_read(cell: str) -> bool:
    """The reader takes a longer cell for a stray quote, and more commas for too many columns."""
    return len(cell) <= 130_000 and cell.count(",") <= 8_000


def frontier_csv(frontier: Frontier) -> str:
    """A frontier as CSV text, one row per point, from the most efficient to the fairest.

    The objectives come first, then each group's servers, then each group's blocking. Save the
    text as UTF-8. It starts with a byte-order mark, for Excel.

    >>> from erlang_widgets.core import Problem
    >>> text = frontier_csv(Problem({"North": 50, "South": 5}, 60).frontier(points=5))
    >>> text.splitlines()[0].split(",")[:4]
    ['\\ufeffpoint', 'lost_traffic_erl', 'loss', 'worst_blocking']
    """
    if not isinstance(frontier, Frontier):
        raise TypeError(
            "frontier_csv takes a Frontier, such as problem.frontier(), "
            f"not {type(frontier).__name__}"
        )
    groups, count = len(frontier.problem.names), len(frontier)
    if 2 * groups * count > _MOST_CELLS:
        raise ValueError(
            f"a frontier of {count:,} points for {groups:,} groups is too large for a CSV file, "
            f"which may have {_MOST_CELLS:,} cells: save single points, as plan_csv(frontier[i]), "
            "or take frontier.loss and frontier.worst_blocking"
        )
    header = ["point", "lost_traffic_erl", "loss", "worst_blocking", "log10_worst_blocking"]
    for quantity in ("servers", "blocking"):
        header += [_quote(as_text(f"{quantity}: {name}")) for name in frontier.problem.names]
    objectives = zip(
        frontier.lost_traffic,
        frontier.loss,
        frontier.worst_blocking,
        frontier.log_worst_blocking / math.log(10),
        strict=True,
    )
    points = zip(objectives, frontier.servers, frontier.blocking, strict=True)
    return _csv(
        header,
        (
            _numbers([point, *scores, *servers, *blocking])
            for point, (scores, servers, blocking) in enumerate(points)
        ),
    )


def _numbers(values: Iterable[float]) -> list[str]:
    """Each number with the digits that identify it. One that is not finite is left blank."""
    return [
        repr(float(value) + 0.0).removesuffix(".0") if math.isfinite(value) else ""
        for value in values
    ]


def _quote(text: str) -> str:
    """Always in quotes, so that a spreadsheet that splits at semicolons keeps the name whole."""
    return '"' + text.replace('"', '""') + '"'


def _csv(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return _BOM + "".join(",".join(row) + "\n" for row in (header, *rows))
