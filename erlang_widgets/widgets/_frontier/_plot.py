"""The frontier's chart: the curve, its named points, the selection, today and pinned curves."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as widgets
import numpy as np

from ..._basics import Ints, amount, percent
from ..._present import Landmark, Plane, escape, landmarks, palette
from ...core import Allocation
from .._chart import Chart
from .._controls import Attempt
from ._state import Pin, Solved

MOST_PINS = 4
# Points to click, which are what the page takes longest to move. The cap reaches the others.
_MOST_WHOLE_POINTS, _DOTS_ON_CURVE = 150, 34


class FrontierPlot(Chart):
    def __init__(self, attempt: Attempt, on_select: Callable[[Allocation | None], object]) -> None:
        """`on_select` is given the point clicked, or None for the compromise."""
        super().__init__("", "", height=300, left=80)
        self.figure.add_class("erlang-frontier")
        self._tip = widgets.HTML().add_class("erlang-tip")
        pointed = {"tooltip": self._tip, "tooltip_style": {"opacity": 1}}
        named: dict[str, Any] = {
            "label_display_horizontal_offset": 11,
            "label_display_vertical_offset": 5,
        }

        self._curve = self.line(palette.BLUE)
        self._better = self.line(
            palette.GREEN,
            "Beats today",
            fill="inside",
            fill_colors=[palette.GREEN],
            fill_opacities=[0.13],
            stroke_width=0,
            close_path=True,
        )
        self._pinned = self.line(palette.GREY, line_style="dashed", stroke_width=1.5)
        self._ring = self.points(palette.RED, "Selected", default_size=330, fill=False)
        self._ring.stroke_width = 2.5
        self._points = self.points(palette.BLUE, **pointed)
        self._others = self.points(
            palette.PURPLE, marker="cross", default_size=110, **named, **pointed
        )
        self._named = self.points(
            palette.ORANGE, marker="square", default_size=100, **named, **pointed
        )

        self._point_at: dict[Any, Callable[[int], Landmark]] = {}
        for mark in (self._points, self._named, self._others):
            mark.on_hover(self._hovered)

        def clicked(mark: Any, event: dict[str, Any]) -> None:
            if found := self._found(mark, event):
                attempt(lambda: on_select(None if found.name == "Compromise" else found.point))

        self._points.on_element_click(clicked)
        self._named.on_element_click(clicked)

    def show_frontier(self, solved: Solved, pins: Sequence[Pin]) -> None:
        frontier, compromise, curve, today = solved
        shown = [frontier, curve, today, *(pin.frontier for pin in pins)]
        plane = self._plane = Plane([result for result in shown if result is not None])
        self.x.fit(plane.x_extent, kind=plane.x_kind, pad=(0.1, 0.26), label=plane.x_label)
        self.y.fit(plane.y_extent, kind=plane.y_kind, pad=(0.12, 0.2), label=plane.y_label)

        whole = frontier.problem.integer
        behind = {"Fractional servers": palette.GREY} if whole else {"Frontier": palette.BLUE}
        self.show(self._curve, *plane.place(curve), colors=list(behind.values()), key=behind)

        rows = _spread(len(frontier), _MOST_WHOLE_POINTS if whole else _DOTS_ON_CURVE)
        self._point_at[self._points] = lambda i: Landmark("", frontier[rows[i]])
        better = frontier.dominates(today)[rows] if today is not None else np.zeros(1, bool)
        self.show(
            self._points,
            *(values[rows] for values in plane.place(frontier)),
            colors=np.where(better, palette.GREEN, palette.BLUE).tolist(),
            default_size=70 if whole and len(rows) < 40 else 32,
            key={"Whole servers": palette.BLUE} if whole else {},
        )
        self._show_named(landmarks(frontier, compromise), today, pins)
        self._show_better(today if better.any() else None)
        self._show_pins(pins)

    def show_selection(self, selection: Allocation) -> None:
        self.show(self._ring, *self._plane.place(selection))

    def _show_named(
        self, named: list[Landmark], today: Allocation | None, pins: Sequence[Pin]
    ) -> None:
        others = [Landmark(pin.name, pin.frontier[0]) for pin in pins]
        colors = [palette.GREY] * len(others) + [palette.PURPLE]
        others += [] if today is None else [Landmark("Today", today)]
        names = self._legible([*others[::-1], *named])
        for mark, points, labels, color in (
            (self._others, others, names[: len(others)][::-1], colors),
            (self._named, named, names[len(others) :], [palette.ORANGE]),
        ):
            self._point_at[mark] = points.__getitem__
            x, y = self._plane.place(*(landmark.point for landmark in points))
            self.show(mark, x, y, names=np.array(labels) if labels else None, colors=color)

    def _legible(self, points: list[Landmark]) -> list[str]:
        """The names, less any that would be written over an earlier one. Tooltips still tell."""
        xs, ys = self._plane.place(*(landmark.point for landmark in points))
        width, height = (axis.scale.max - axis.scale.min for axis in (self.x, self.y))
        names: list[str] = []
        for (name, _), x, y in zip(points, xs, ys, strict=True):
            clash = any(
                other
                and abs(x - xs[i]) < 0.009 * (len(name) + len(other)) * width
                and abs(y - ys[i]) < 0.05 * height
                for i, other in enumerate(names)
            )
            names.append("" if clash else name)
        return names

    def _show_better(self, today: Allocation | None) -> None:
        if today is None:
            self.show(self._better, [], [])
            return
        (x,), (y,) = self._plane.place(today)
        left, bottom = self.x.scale.min, self.y.scale.min
        self.show(self._better, [left, x, x, left], [y, y, bottom, bottom])

    def _show_pins(self, pins: Sequence[Pin]) -> None:
        x, y = np.empty(0), np.empty(0)
        for pin in pins:
            rows = _spread(len(pin.frontier), _MOST_WHOLE_POINTS)
            xs, ys = self._plane.place(pin.frontier)
            x, y = np.hstack([x, xs[rows], np.nan]), np.hstack([y, ys[rows], np.nan])
        self.show(self._pinned, x, y, key={"Pinned": palette.GREY})

    def _found(self, mark: Any, event: dict[str, Any]) -> Landmark | None:
        """The point of an event, unless the chart has changed since."""
        index = event["data"]["index"]
        return self._point_at[mark](index) if index < mark.x.size else None

    def _hovered(self, mark: Any, event: dict[str, Any]) -> None:
        if found := self._found(mark, event):
            name, point = found
            weighted = point.problem.weights is not None
            loss = "Weighted loss: {}" if weighted else "Lost traffic: {} Erl"
            lines = [
                *([f"<b>{escape(name)}</b>"] if name else []),
                f"Worst blocking: {percent(point.log_worst_blocking)}",
                loss.format(amount(point.log_loss)),
            ]
            self._tip.value = "<br>".join(lines)


def _spread(count: int, most: int) -> Ints:
    """The rows to draw of `count`: both ends, and evenly between."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)
