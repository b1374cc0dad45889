"""What AlgorithmWidget says: the algorithm with its current line marked, and what just happened."""

from ..._basics import number
from ..._present import escape
from ...paper import AlgorithmRun, AlgorithmStep
from ._plot import overspent

# Each step's line in the paper, how deep it is nested, and what it does.
_LINES = {
    "start": (2, 0, "Start at x*, with the cap β = β*"),
    "lower cap": (5, 1, "Lower the cap β by δ"),
    "raise fixed": (8, 1, "Raise the fixed groups to meet β (XERL)"),
    "reallocate": (12, 2, "Reallocate to the free groups (ALLOC)"),
    "check": (14, 2, "Check: is a free group above β?"),
    "fix": (17, 2, "If so, fix the smallest, and go to 12"),
    "point": (20, 1, "Write the Pareto point, and go to 5"),
}


def listing(step: AlgorithmStep) -> str:
    rows = []
    for name, (line, depth, text) in _LINES.items():
        style, mark = "padding:2px 9px;border-left:3px solid transparent", ""
        if name == step.name:
            style, mark = "padding:2px 9px", 'class="erlang-note" aria-current="step"'
        gutter = f"display:inline-block;width:{24 + 12 * depth}px"
        rows.append(
            f'<p {mark} style="{style}"><span class="erlang-hint" style="{gutter}">{line}</span>'
            f"{escape(text)}</p>"
        )
    return "".join(rows)


def sentence(run: AlgorithmRun, step: AlgorithmStep) -> str:
    text, excess = step.message, step.servers.sum() - run.kappa
    if overspent(step) and excess > 1e-9 * run.kappa:
        text += f" For now, the total is {number(excess, 3)} above κ."
    if step.name == "start" and run.traffic.min() == run.traffic.max():
        text += " With equal traffics the efficient split is also the fairest, so nothing moves."
    if step is run.steps[-1]:
        text += " That is the last: one more δ would reach x**."
    return f'<p class="erlang-says"><b>Line {step.line}.</b> {escape(text)}</p>'
