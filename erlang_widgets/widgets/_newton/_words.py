"""What NewtonWidget says about an iterate."""

from collections.abc import Sequence

import numpy as np

from ..._basics import amount, number
from ..._present import html_table
from ...paper import NewtonRun


def iterate(run: NewtonRun, step: int) -> str:
    """How this iterate came about and how good it is, and at the end how the run ended."""
    target, event = "x*" if run.goal == "efficiency" else "x**", run.events[step]
    error, at_end = run.error[step], step == len(run.iterates) - 1
    ending = run.message + " A restart is not counted as a step." * ("restart" in run.events)
    if at_end and not run.converged:
        return ending
    distance = f"{number(error, 3)} servers from {target}"
    if error < 1e-12 * run.kappa:
        distance = f"on {target}, but for rounding"
    if event == "start":
        text = f"The start is {distance}."
    elif event == "outside":
        text = "This step is not feasible: it gives a group a negative number of servers."
    elif event == "restart":
        text = f"The smallest group left is dropped for good. The others start again, {distance}."
    else:
        text = f"This iterate is {distance}."
        if run.method != "printed" and run.dropped[step].any():
            text += " A group that the step would push below zero is held at zero."
        if np.isfinite(order := run.order[step]):
            text += f" The observed order of convergence is {order:.2f}."
    # A residual is easier to read here than on the log plot, which two groups do not have.
    if len(run.traffic) > 2 and np.isfinite(residual := run.residual[step]):
        text += f" The residual is {number(residual, 3) if residual > 1e-12 else 'below 1e-12'}."
    return f"{text} {ending}" if at_end else text


def charts(run: NewtonRun) -> str:
    objective, values = (
        ("lost traffic", "gains") if run.goal == "efficiency" else ("worst blocking", "blockings")
    )
    if len(run.traffic) == 2:
        values = f"{values}, as logarithms" if run.method == "logarithms" else values
        return (
            f"The first chart has the two groups' {values}, and the step aims for the crossing of "
            f"their tangents. The second has the {objective}, which we want to be least."
        )
    empty = " A group with no servers cannot count as the smallest."
    return (
        f"Each point of the triangle is a split, and each contour joins splits with the same "
        f"{objective}. The residual is ln(largest / smallest) of the groups' {values}."
        + empty
        * bool(run.dropped.any())
    )


def table(run: NewtonRun, step: int, labels: Sequence[str]) -> str:
    """Each group's servers, and the two values of which the method levels one."""
    rows = [["Group", "Servers", "Gain", "Blocking"]]
    columns = labels, run.iterates[step], run.gain[step], run.log_blocking[step]
    for label, servers, gain, log_blocking in zip(*columns, strict=True):
        if servers < 0:
            rows.append([label, f"−{number(-servers, 3)}", "–", "–"])
        else:
            blocking = f"{amount(log_blocking + np.log(100))}%"
            rows.append([label, number(servers, 5), number(gain), blocking])
    return html_table("", rows)
