"""One Newton step for two groups, where a split is one number: the first group's servers."""

from collections.abc import Sequence

import numpy as np

from ..._basics import Floats
from ..._erlang import log_terms
from ..._present import Kind, palette
from ...paper import NewtonRun
from .._chart import Chart
from .._servers_axis import HERE

_COLORS = (palette.BLUE, palette.ORANGE)
_ROOM = 0.3  # on each side of the iterates: of their range, or of a tenth of κ if that is more
_HEADROOM = 2.5  # times the highest value at an iterate: a curve may run off the chart above that
_DIRECTIONS = np.array([[1.0], [-1.0]])  # A server more for the first is one fewer for the other.


class _StepChart(Chart):
    """Curves against the first group's servers, with marks for this iterate and the next."""

    def __init__(self, css: str) -> None:
        super().__init__("", "", height=300, left=74)
        self.figure.add_class(css)
        self._legend.layout.min_height = "36px"  # so that the two charts line up

    def _add_iterates(self) -> None:
        self._next = self.line(palette.GREEN, "Next iterate", line_style="dotted")
        self._now = self.points(palette.RED, "Now", **HERE)

    def _frame(self, run: NewtonRun, labels: Sequence[str]) -> Floats:
        """Hold the whole run, so that the axis stays still. Returns the servers along it."""
        shares = np.append(run.iterates[:, 0], run.solution[0]) / run.kappa
        room = _ROOM * max(np.ptp(shares), 0.1)
        low, high = run.kappa * np.clip([shares.min() - room, shares.max() + room], 0, 1)
        self.x.span(low - 0.02 * (high - low), high + 0.02 * (high - low))
        self.x.model.label = f"Servers x₁ ({labels[0]})"
        return np.linspace(low, high, 121)

    def _fit(self, curves: Floats, visited: Floats, kind: Kind, label: str) -> None:
        self.y.fit([0.0, min(curves.max(), _HEADROOM * np.nanmax(visited))], kind=kind, label=label)

    def _show_iterates(self, run: NewtonRun, step: int, heights: Floats) -> None:
        self.show(self._now, np.full(heights.size, run.iterates[step, 0]), heights)
        after = self._near(run.iterates[step + 1 : step + 2, 0], run.kappa)
        self.show(self._next, after.repeat(2), [self.y.scale.min, self.y.scale.max] * after.size)

    def _near(self, values: Floats, size: float | None = None) -> Floats:
        """Without values so far off the chart that a browser would struggle to draw to them."""
        size = size or max(abs(self.y.scale.min), abs(self.y.scale.max))
        return np.where(np.abs(values) < 1e3 * size, values, np.nan)


class TangentsChart(_StepChart):
    """What the method levels, for each group. The step goes to where the two tangents cross."""

    def __init__(self) -> None:
        super().__init__("erlang-tangents")
        self._curves = [self.line(color, stroke_width=2.5) for color in _COLORS]
        self._tangents = self.line(palette.GREY, "Tangents", line_style="dashed", stroke_width=1.5)
        self._add_iterates()

    def show_run(self, run: NewtonRun, labels: Sequence[str]) -> None:
        self._grid = self._frame(run, labels)
        values, _ = _levelled(run, self._grid)
        label = "Gain g" if run.goal == "efficiency" else "Blocking B"
        kind: Kind = "number" if run.goal == "efficiency" else "percent"
        if run.method == "logarithms":
            self.y.fit(values, label=f"ln {label[-1]}")
        else:
            self._fit(values, _levelled(run, run.iterates[:, 0])[0], kind, label)
        for curve, value, name, color in zip(self._curves, values, labels, _COLORS, strict=True):
            self.show(curve, self._grid, self._near(value), key={name: color})

    def show_step(self, run: NewtonRun, step: int) -> None:
        x, ends = run.iterates[step, :1], self._grid[[0, -1]]
        values, slopes = _levelled(run, x)
        self.show(self._tangents, [ends, ends], self._near(values + slopes * (ends - x)))
        self._show_iterates(run, step, values[:, 0])


class ObjectiveChart(_StepChart):
    """What the split should make least. A plain step for x* goes to the bottom of the parabola."""

    def __init__(self) -> None:
        super().__init__("erlang-objective")
        self._curve = self.line(palette.PURPLE, stroke_width=2.5)
        self._parabola = self.line(palette.GREY, "Parabola", line_style="dashed", stroke_width=1.5)
        self._add_iterates()

    def show_run(self, run: NewtonRun, labels: Sequence[str]) -> None:
        self._grid = self._frame(run, labels)
        heights = np.exp(run.log_objective(np.column_stack([self._grid, run.kappa - self._grid])))
        visited = np.exp(run.log_objective(run.iterates))
        if run.goal == "efficiency":
            name = "Lost traffic"
            self._fit(heights, visited, "number", f"{name} (Erl)")
        else:
            name = "Worst blocking"
            self._fit(heights, visited, "percent", name)
        self.show(self._curve, self._grid, self._near(heights), key={name: palette.PURPLE})

    def show_step(self, run: NewtonRun, step: int) -> None:
        x, height = run.iterates[step, :1], np.exp(run.log_objective(run.iterates[step : step + 1]))
        if run.goal == "efficiency" and run.method != "logarithms" and np.isfinite(height).all():
            (gains, slopes), moved = _levelled(run, x), self._grid - x
            parabola = height + (gains[1] - gains[0]) * moved
            parabola += (slopes[1] - slopes[0]) * moved**2 / 2
            self.show(self._parabola, self._grid, self._near(parabola))
        else:
            self.show(self._parabola, [], [])
        self._show_iterates(run, step, height)


def _levelled(run: NewtonRun, first: Floats) -> tuple[Floats, Floats]:
    """A row for each group: its value, and the slope of that against the first group's servers.

    Both are NaN where a group has fewer servers than none.
    """
    servers = np.array([first, run.kappa - first])
    feasible = (servers >= 0).all(axis=0)
    terms = log_terms(run.traffic.repeat(first.size), servers.clip(0, run.kappa).ravel())
    pair = (terms.log_gain, terms.gain_decay) if run.goal == "efficiency" else terms[:2]
    log_value, decay = (np.where(feasible, part.reshape(2, -1), np.nan) for part in pair)
    if run.method == "logarithms":
        return log_value, -decay * _DIRECTIONS
    return np.exp(log_value), -np.exp(log_value) * decay * _DIRECTIONS
