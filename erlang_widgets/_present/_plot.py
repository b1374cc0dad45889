"""The frontier as a matplotlib figure."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..core import Allocation, Frontier, relaxed
from . import _mpl as mpl, _palette as palette
from ._scene import Plane, landmarks, today_of
from ._ticks import ticks

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


def frontier_figure(frontier: Frontier, ax: Axes | None, selection: Allocation | None) -> Figure:
    if selection is not None and not isinstance(selection, Allocation):
        raise TypeError(f"selection must be an Allocation, not {type(selection).__name__}")
    if ax is None:
        ax = mpl.new_figure(6.4, 4.2).add_subplot()
    problem, today = frontier.problem, today_of(frontier)
    fractional = relaxed(problem) if problem.integer else None
    curve = None if fractional is None else fractional.frontier()
    plane = Plane([s for s in (frontier, curve, today, selection) if s is not None])

    if curve is not None:
        ax.plot(*plane.place(curve), color=palette.GREY, label="Fractional servers")
    if problem.integer:
        ax.plot(*plane.place(frontier), "o", color=palette.BLUE, ms=5, label="Whole servers")
    else:
        ax.plot(*plane.place(frontier), color=palette.BLUE, linewidth=2, label="Pareto frontier")
    for (name, point), marker in zip(
        landmarks(frontier, problem.compromise()), "s^D", strict=False
    ):
        ax.plot(*plane.place(point), marker, color=palette.ORANGE, ms=7, label=name)
    if today is not None:
        ax.plot(*plane.place(today), "P", color=palette.PURPLE, ms=9, label="Today")
    if selection is not None:
        ring = {"color": palette.RED, "ms": 15, "mew": 2, "fillstyle": "none"}
        ax.plot(*plane.place(selection), "o", label="Selected", **ring)  # type: ignore[arg-type]

    for axis, limit, (low, high), kind in (
        (ax.xaxis, ax.set_xlim, plane.x_extent, plane.x_kind),
        (ax.yaxis, ax.set_ylim, plane.y_extent, plane.y_kind),
    ):
        low, high = low - 0.08 * (high - low), high + 0.08 * (high - low)
        marks = ticks(low, high, kind)
        axis.set_ticks(list(marks), list(marks.values()))
        limit(low, high)
    mpl.tidy(ax, plane.x_label, plane.y_label)
    ax.legend(labelspacing=0.8, fontsize="small")
    ax.set_title(f"Best trade-offs for κ = {problem.kappa:,.10g} servers")
    return ax.figure.figure
