"""What a choice means, in plain sentences, and the Python that reproduces it."""

import math
import textwrap
from decimal import Decimal

import numpy as np

from ..._basics import amount, number, percent, signed
from ...core import Allocation, Frontier, Problem
from ._state import Cap, cap_of, settings_of

_MOVES_NAMED = 6


def cost(frontier: Frontier, selection: Allocation) -> str:
    """What `selection` loses beside the most efficient split, and what the worst group gains."""
    best, problem = frontier[0], frontier.problem
    outcome = (
        f"loses {_loss(problem, selection.log_loss)}, "
        f"with a worst blocking of {percent(selection.log_worst_blocking, 3)}"
    )
    if len(frontier) == 1:
        return f"There is no trade-off, as {_why_one_point(problem)}. The best split {outcome}."
    if selection.log_worst_blocking >= best.log_worst_blocking:
        return f"This is the most efficient split: it {outcome} ({_name(best)})."
    growth = max(selection.log_loss - best.log_loss, 1e-16)
    share = f"+{number(100 * math.expm1(growth), 2)}%" if growth < 2.4 else f"×{amount(growth, 2)}"
    before, after = _told_apart(best.log_worst_blocking, selection.log_worst_blocking)
    return (
        f"This split loses {_loss(problem, _log_gap(selection.log_loss, best.log_loss))} more than "
        f"the most efficient one ({share}), and cuts the worst blocking from {before} "
        f"({_name(best)}) to {after}."
    )


def against_today(frontier: Frontier, selection: Allocation, today: Allocation) -> str:
    problem, better = frontier.problem, int(frontier.dominates(today).sum())
    text = (
        f"Today's split loses {_loss(problem, today.log_loss)}, with a worst blocking of "
        f"{percent(today.log_worst_blocking, 3)} ({_name(today)})"
    )
    if not math.isclose(total := today.servers.sum(), problem.kappa, rel_tol=1e-9):
        text += f", on {number(total, 7)} servers instead of {number(problem.kappa, 7)}"
    text += f". {better or 'None'} of the {len(frontier)} points " if len(frontier) > 1 else ". "
    if len(frontier) > 1:
        text += f"{'beats' if better <= 1 else 'beat'} it on both counts. "
    return text + _moves(problem, selection.servers - today.servers)


def next_server(selection: Allocation, cap: Cap | None) -> str:
    problem, met = selection.problem, cap_of(selection)
    saving = problem.next_server_saving(met if cap is None else max(cap, met))
    if saving == 0:
        return "One more server would save too little to measure."
    return f"One more server would save {_loss(problem, math.log(saving))} under the same cap."


def load(problem: Problem) -> str:
    total, size = problem.traffic.sum(), len(problem.names)
    return f"{size:,} group{'s' * (size != 1)}, offered {number(total, 5)} Erl in all"


def python_code(problem: Problem, cap: Cap | None) -> str:
    def argument(name: str, value: object) -> str:
        if not isinstance(value, tuple):
            return f"    {name}={_literal(value)},"
        # Spaces inside a name must not break its line, so they travel as NUL, which repr escapes.
        items = ", ".join(_literal(item).replace(" ", "\0") for item in value)
        lines = textwrap.wrap(
            f"{name}=[{items}],",
            84,
            initial_indent="    ",
            subsequent_indent="        ",
            break_long_words=False,
            break_on_hyphens=False,
        )
        return "\n".join(lines).replace("\0", " ")

    given = {k: v for k, v in settings_of(problem).items() if v is not None and v is not False}
    choice = "compromise()" if cap is None else f"pareto_point({cap!r})"
    try:
        problem.pareto_point(1 if cap is None else cap)
    except ValueError:
        choice = "max_equity()"
    lines = [
        *(["from decimal import Decimal"] if isinstance(cap, Decimal) else []),
        "from erlang_widgets import FrontierWidget, Problem\n",
        "problem = Problem(",
        *(argument(name, value) for name, value in given.items()),
        ")",
        f"plan = problem.{choice}",
        f"FrontierWidget.from_problem(problem{'' if cap is None else f', max_blocking={cap!r}'})",
    ]
    return "\n".join(lines)


def _literal(value: object) -> str:
    return repr(value).removesuffix(".0")


def _moves(problem: Problem, moves: np.ndarray) -> str:
    moved = np.flatnonzero(np.abs(moves) >= 0.005)
    if not moved.size:
        return "Nothing needs to move."
    largest = np.sort(moved[np.argsort(-np.abs(moves[moved]), kind="stable")[:_MOVES_NAMED]])
    text = ", ".join(f"{_short(problem.names[i])} {signed(moves[i])}" for i in largest)
    if rest := moved.size - largest.size:
        text += f", and {rest:,} more under Plan"
    return f"Servers to move: {text}."


def _why_one_point(problem: Problem) -> str:
    busy = problem.traffic > 0
    if busy.sum() == 1:
        return "only one group has traffic"
    if problem.min_servers is not None and problem.min_servers.sum() >= problem.kappa * (1 - 1e-12):
        return "the minimums use up all the servers"
    if np.ptp(problem.traffic[busy]) == 0:
        return "the groups have equal traffic"
    if problem.integer and problem.kappa < busy.sum():
        return "with fewer servers than groups, some group is always shut out"
    return "the most efficient split is also the fairest" + " in whole servers" * problem.integer


def _loss(problem: Problem, log_loss: float) -> str:
    return f"{amount(log_loss, 3)} {'Erl' if problem.weights is None else 'weighted Erl'}"


def _log_gap(log_high: float, log_low: float) -> float:
    return log_high + math.log(-math.expm1(min(log_low - log_high, -1e-16)))


def _told_apart(log_first: float, log_second: float) -> tuple[str, str]:
    pairs = [(percent(log_first, digits), percent(log_second, digits)) for digits in range(3, 9)]
    return next((pair for pair in pairs if pair[0] != pair[1]), pairs[0])


def _name(split: Allocation) -> str:
    """Of the worst-served group."""
    return _short(split.problem.names[int(np.argmax(split.log_blocking))])


def _short(name: str) -> str:
    return name if len(name) <= 30 else name[:29] + "…"
