"""What AlgorithmWidget says: the algorithm with its current step marked, and what that changed."""

from collections.abc import Sequence

import numpy as np

from ..._basics import Bools, amount, number, percent
from ..._erlang import log_terms
from ..._present import escape, html_table
from ...paper import AlgorithmRun, AlgorithmStep
from ._plot import log_lost

# How deep each step is nested, and what it does.
_STEPS = {
    "start": (0, "Start at x*, with the cap β = β*"),
    "lower cap": (1, "Lower the cap β by δ"),
    "raise fixed": (1, "Give the fixed groups enough to meet β (XERL)"),
    "reallocate": (2, "Share the rest among the free groups (ALLOC)"),
    "check": (2, "Check: is a free group above β?"),
    "fix": (2, "If so, fix the smallest, and share again"),
    "point": (1, "Record the Pareto point, and lower β again"),
}
_MOST_NAMED = 4  # groups in one sentence
_ROUNDING = 1e-9  # of κ: a smaller change of servers is none


def listing(step: AlgorithmStep) -> str:
    rows = []
    for name, (depth, text) in _STEPS.items():
        style, mark = f"padding:1px 4px 1px {9 + 14 * depth}px", ""
        if name == step.name:
            mark = 'class="erlang-note" aria-current="step"'
        else:
            style += ";border-left:3px solid transparent"
        rows.append(f'<p {mark} style="{style}">{escape(text)}</p>')
    return "".join(rows)


def sentence(run: AlgorithmRun, index: int, labels: Sequence[str]) -> str:
    """What step `index` did, to which groups, and by how much."""
    step, before = run.steps[index], _compared_with(run, index)
    cap, moved = percent(step.log_max_blocking), abs((step.servers - before.servers).sum())
    servers_moved = number(moved if moved > _ROUNDING * run.kappa else 0, 3)
    match step.name:
        case "start":
            text = f"{step.message} Each point's cap will be δ below the last."
            if run.traffic.min() == run.traffic.max():
                text += " With equal traffics, x* is also the fairest split, so nothing moves."
        case "lower cap":
            text = f"The cap falls from {percent(before.log_max_blocking)} to {cap}."
        case "raise fixed" | "fix":
            newly = step.fixed & ~before.fixed
            who = _named(labels, newly if newly.any() else step.fixed)
            text = f"{who}, the smallest free group, is now fixed. " if newly.any() else ""
            text += f"To meet the cap of {cap}, XERL adds {servers_moved} servers to {who}."
            if not step.fixed.all():
                text += " The free groups have yet to pay for them."
        case "reallocate":
            free = ~step.fixed
            text = (
                f"ALLOC shares the other {number(step.servers[free].sum(), 5)} servers so as to "
                f"lose least. That takes {servers_moved} from {_named(labels, free)}."
            )
        case "check":
            worst = int(np.where(step.fixed, -np.inf, step.log_blocking).argmax())
            verdict = "is above" if run.steps[index + 1].name == "fix" else "meets"
            text = (
                f"The free group with the worst blocking is {labels[worst]}, at "
                f"{percent(step.log_blocking[worst])}. That {verdict} the cap of {cap}."
            )
        case _:
            since = "x*" if before.name == "start" else f"point {before.points_found}"
            text = (
                f"Pareto point {step.points_found}: {amount(log_lost(run, step))} Erl lost, worst "
                f"blocking {cap}. It loses {number(_extra_loss(step, before), 2)} Erl more than "
                f"{since}, and the table gives the changes since then."
            )
    if step is run.steps[-1]:
        text += " That is the last: one more δ would reach x**."
    return text


def table(run: AlgorithmRun, index: int, labels: Sequence[str]) -> str:
    step = run.steps[index]
    moved = step.servers - _compared_with(run, index).servers
    log_gains = log_terms(run.traffic, step.servers).log_gain

    def change(servers: float) -> str:
        if abs(servers) <= _ROUNDING * run.kappa:
            return ""
        return f"{'+' if servers > 0 else '−'}{number(abs(servers), 3)}"

    rows = [["Group", "State", "Servers", "Change", "Blocking", "Gain"]]
    for i, label in enumerate(labels):
        state, servers = "fixed" if step.fixed[i] else "free", number(step.servers[i], 5)
        figures = percent(step.log_blocking[i]), amount(log_gains[i], 3)
        rows.append([label, state, servers, change(moved[i]), *figures])
    rows.append(["Total", "", number(step.servers.sum(), 5), change(moved.sum()), "", ""])
    return html_table("", rows)


def _compared_with(run: AlgorithmRun, index: int) -> AlgorithmStep:
    """The step before, or for a Pareto point the point before."""
    if run.steps[index].name != "point":
        return run.steps[max(index - 1, 0)]
    return next(s for s in reversed(run.steps[:index]) if s.name in ("point", "start"))


def _extra_loss(step: AlgorithmStep, before: AlgorithmStep) -> float:
    """The extra loss, or zero if it is only rounding."""
    extra = step.lost_traffic - before.lost_traffic
    return extra if extra > 1e-12 * step.lost_traffic else 0.0


def _named(labels: Sequence[str], chosen: Bools) -> str:
    *others, last = (labels[i] for i in np.flatnonzero(chosen).tolist())
    if len(others) >= _MOST_NAMED:
        return f"{len(others) + 1:,} groups"
    return f"{', '.join(others)} and {last}" if others else last
