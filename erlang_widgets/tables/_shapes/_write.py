"""Plans and frontiers as CSV text."""

import math
from collections.abc import Iterable, Sequence

from ...core import Allocation, Frontier
from ._plan import COLUMNS, EXACT_COLUMN, VERSION, VERSION_COLUMN, WHOLE_COLUMN, as_text, exact_name

_BOM = "\ufeff"  # without it, Excel reads UTF-8 as a local code page


def plan_csv(allocation: Allocation) -> str:
    """A plan as CSV text, one row per group, that `read_problem` reads back as the same problem.

    Save the text as UTF-8. It starts with a byte-order mark, for Excel. Traffic is in erlangs,
    and blocking is a fraction.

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
    problem = allocation.problem
    count = len(problem.names)
    optional = {
        "servers": problem.current_servers,
        "weight": problem.weights,
        "minimum": problem.min_servers,
    }
    inputs = {"traffic": problem.traffic.tolist()}
    inputs |= {role: array.tolist() for role, array in optional.items() if array is not None}
    inputs["kappa"] = [float(problem.kappa)] * count

    columns = {
        "name": [_quote(as_text(name)) for name in problem.names],
        COLUMNS["traffic"]: _numbers(inputs["traffic"]),
        "planned_servers": _numbers(allocation.servers),
        "blocking": _numbers(allocation.blocking),
    }
    if allocation.moves is not None:
        columns["change_in_servers"] = _numbers(allocation.moves)
    columns |= {COLUMNS[role]: _numbers(inputs[role]) for role in inputs if role != "traffic"}
    columns[WHOLE_COLUMN] = ["yes" if problem.integer else "no"] * count
    columns[VERSION_COLUMN] = [str(VERSION)] * count
    if any(exact := [exact_name(name) for name in problem.names]):
        columns[EXACT_COLUMN] = [cell and _quote(cell) for cell in exact]
    return _csv(list(columns), zip(*columns.values(), strict=True))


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
