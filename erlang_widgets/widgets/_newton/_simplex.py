"""The triangle of all splits among three groups, with contours and the path of the iterates."""

from collections.abc import Callable

import numpy as np

from ..._basics import Floats
from ..._present import palette
from ...paper import NewtonRun
from .._chart import Chart

_LEVELS = np.array([0.04, 0.1, 0.18, 0.28, 0.4, 0.54, 0.7, 0.86])  # of the way to the worst corner
_RADII = np.linspace(0, 1, 12) ** 1.5
_RAYS = 144
_MARGIN = 0.4  # of κ: the most that the axes widen for an iterate outside the triangle


class SimplexChart(Chart):
    def __init__(self, on_start: Callable[[float, float], object]) -> None:
        """`on_start` is given x₁ and x₂ of the place that the start is dragged to."""
        super().__init__("Servers x₁  (x₃ = κ − x₁ − x₂)", "Servers x₂", height=330, left=58)
        self.figure.add_class("erlang-simplex")
        self._contours = self.line(palette.SKY, stroke_width=1)
        self._edge = self.line(palette.GREY, stroke_width=2.5)
        self._solution = self.points(palette.GREEN, marker="cross", default_size=130)
        self._path = self.line(palette.BLUE, "Path", marker="circle", marker_size=22)
        self._current = self.points(palette.RED, "Now", default_size=260, fill=False)
        self._current.stroke_width = 2.5
        self._start = self.points(
            palette.ORANGE, "Start", marker="diamond", default_size=150, enable_move=True
        )
        self._start.on_drag_end(lambda _, drop: on_start(drop["point"]["x"], drop["point"]["y"]))

    def show_problem(self, run: NewtonRun) -> None:
        kappa, name = run.kappa, "x*" if run.goal == "efficiency" else "x**"
        self.show(self._contours, *contours(run))
        self.show(self._edge, [0, kappa, 0, 0], [0, 0, kappa, 0])
        self.show(self._solution, *run.solution[:2], key={name: palette.GREEN})

    def show_run(self, run: NewtonRun) -> None:
        """The axes hold the whole run, so that they stay still while it is stepped through."""
        self._points = _within_reach(run.iterates[:, :2], 4 * run.kappa)
        shares = np.clip(self._points / run.kappa, -_MARGIN, 1 + _MARGIN)
        for axis, share in zip((self.x, self.y), shares.T, strict=True):
            low, high = min(share.min(), 0) - 0.05, max(share.max(), 1) + 0.05
            axis.span(low * run.kappa, high * run.kappa)
        self.show(self._start, *self._points[0])

    def show_step(self, step: int) -> None:
        self.show(self._path, *self._points[: step + 1].T)
        self.show(self._current, *self._points[step])


def contours(run: NewtonRun) -> tuple[Floats, Floats]:
    """x₁ and x₂ of closed curves of equal objective, one in each row.

    The objective is convex, so it rises along each ray from the solution and crosses each level
    once. Where a ray meets the edge first, the curve follows the edge.
    """

    def heights(rays: Floats, shares: Floats) -> Floats:
        return run.log_objective(np.maximum(run.solution + shares[:, None] * rays[:, None], 0))

    rays = _rays(run.solution, run.kappa)
    sampled = heights(rays, _RADII)
    to_corners = heights(run.kappa * np.eye(3) - run.solution, _LEVELS)
    levels = to_corners[np.argmax(to_corners[:, -1])]
    # Near a smooth minimum the height grows as the square of the radius, and at a kink linearly.
    power = 0.5 if run.goal == "efficiency" else 1.0
    levels, sampled = (np.maximum(h - sampled[0, 0], 0) ** power for h in (levels, sampled))
    shares = np.array([np.interp(levels, along, _RADII) for along in sampled])
    curves = run.solution + shares.T[:, :, None] * rays
    return curves[..., 0], curves[..., 1]


def _rays(centre: Floats, kappa: float) -> Floats:
    """Vectors from `centre` to the edge, once round: at even angles, and evenly along each side."""
    corners = kappa * np.eye(3)
    sides = np.linspace(corners, np.roll(corners, 1, axis=0), _RAYS // 6, endpoint=False)
    along = sides.reshape(-1, 3) - centre
    even = np.linspace(-np.pi, np.pi, _RAYS // 2, endpoint=False)
    angles = np.sort(np.append(even, np.arctan2(along[:, 1], along[:, 0])))
    angles = np.append(angles, angles[0])
    directions = np.column_stack([np.cos(angles), np.sin(angles), -np.cos(angles) - np.sin(angles)])
    room = np.where(directions < -1e-9, centre / np.maximum(-directions, 1e-9), np.inf)
    return directions * room.min(axis=1, keepdims=True)


def _within_reach(points: Floats, reach: float) -> Floats:
    """Shorten steps that land far off the chart, where a browser could not draw them."""
    points = points.copy()
    for k in np.flatnonzero(np.abs(points).max(axis=1) > reach):
        step = points[k] - points[k - 1]
        points[k] = points[k - 1] + step / np.abs(step).max() * reach
    return points
