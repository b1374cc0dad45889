"""The frontier's chart: the curve, its ends, this plan, today and pinned curves."""

import math
from collections.abc import Sequence
from typing import Any, cast

import numpy as np

from ..._basics import Floats, number
from ..._present import Plane, measures_of, palette
from ...core import Allocation, Frontier
from .._chart import Chart
from ._state import Curve, Pin, Solved

MOST_PINS = 4
_MOST_CORNERS = 400
_MOST_DOTS = 60  # They are what the page takes longest to move. The pointer finds every corner.
_PIXELS = 560, 230  # about the size of the plot, to tell whether two names would overlap


class PointedChart(Chart):
    """A chart whose points the page's script finds under the pointer."""

    def __init__(self, css: str, left: int) -> None:
        super().__init__("", "", height=290, left=left)
        self.figure.add_class(css)
        self._css = css

    def spots(
        self, key: str, x: Floats, y: Floats, values: Floats, tip: Sequence[tuple[str, str, Floats]]
    ) -> dict[str, Any]:
        """A click gives the slider `key` one of `values`. `tip` has labels, forms and logs."""
        u, v = (
            (data - axis.scale.min) / (axis.scale.max - axis.scale.min)
            for axis, data in ((self.x, x), (self.y, y))
        )
        return {
            "css": self._css,
            "key": key,
            "margin": self.figure.fig_margin,
            "tip": [[label, form] for label, form, _ in tip],
            "numbers": np.array([u, v, values, *(logs for *_, logs in tip)], "<f8").tobytes(),
        }

    def named(self, color: str, **options: Any) -> Any:
        offsets: dict[str, Any] = {
            "label_display_horizontal_offset": 10,
            "label_display_vertical_offset": 7,
        }
        return self.points(color, **(offsets | options))

    def ring(self) -> Any:
        return self.named(
            palette.BLUE,
            default_size=260,
            fill=False,
            stroke_width=2.5,
            label_display_horizontal_offset=12,
            label_display_vertical_offset=10,
        )


class FrontierPlot(PointedChart):
    def __init__(self) -> None:
        super().__init__("erlang-frontier", left=72)
        self._curve = self.line(palette.BLUE)
        self._pinned = self.line(palette.GREY, line_style="dashed", stroke_width=1.5)
        self._pin_names = self.named(palette.GREY, default_size=16)
        self._points = self.named(palette.BLUE, default_size=34)
        self._today = self.named(palette.GREY, default_size=80, fill=False, stroke_width=2)
        self._ring = self.ring()

    def draw(self, solved: Solved, pins: Sequence[Pin], selection: Allocation) -> dict[str, Any]:
        """Returns its `spots`. Only what has changed is sent to the page."""
        curve, today, words = solved.curve, solved.today, measures_of(solved.curve.problem)
        # A curve in erlangs has no place on an axis of arrivals.
        pins = [pin for pin in pins if pin.curve.problem.objective == curve.problem.objective]
        shown = [curve, *([today] if today else []), *(pin.curve for pin in pins)]
        plane = Plane(cast(list[Frontier], shown))
        self.x.fit(plane.x_extent, kind=plane.x_kind, pad=(0.1, 0.24), label=plane.x_label)
        self.y.fit(plane.y_extent, kind=plane.y_kind, pad=(0.12, 0.2), label=plane.y_label)

        def place(*results: Curve | Allocation) -> tuple[Floats, Floats]:
            return plane.place(*cast(list[Frontier], results))

        rows = curve.spread(_MOST_CORNERS)
        x, y = (values[rows] for values in place(curve))
        self.show(self._curve, x, y)
        lines = [np.vstack([np.transpose(place(pin.curve)), [np.nan] * 2]) for pin in pins]
        self.show(self._pinned, *np.vstack([np.empty((0, 2)), *lines]).T)

        here, now = place(selection), place(*([today] if today else []))
        pin_ends = np.array([line[0] for line in lines]).reshape(-1, 2).T
        ends = ["Most efficient", "Fairest"] if len(curve) > 1 else ["", ""]
        at_end = np.isclose(x[[0, -1]], here[0], rtol=1e-9, atol=0) & (len(curve) > 1)
        plan = "This plan" + "".join(f": {end.lower()}" for end in np.array(ends)[at_end][:1])
        names = self._legible(
            [plan, *["Today"] * now[0].size, *ends, *(pin.name for pin in pins)],
            np.hstack([here[0], now[0], x[[0, -1]], pin_ends[0]]),
            np.hstack([here[1], now[1], y[[0, -1]], pin_ends[1]]),
        )
        plan_name, *names = names
        self.show(self._ring, *here, names=np.array([plan_name]))
        self.show(self._today, *now, names=np.array([names.pop(0)]) if today else None)
        few = curve.problem.integer and len(curve) <= _MOST_DOTS
        dots = np.arange(x.size) if few else np.unique([0, x.size - 1])
        labels = [names[0], *[""] * (dots.size - 2), names[1]][: dots.size]
        self.show(self._points, x[dots], y[dots], names=np.array(labels))
        self.show(self._pin_names, *pin_ends, names=np.array(names[2:]) if pins else None)

        tip = [
            (f"Worst {words.blocking}", "fraction", curve.log_worst_blocking[rows]),
            (
                f"{words.loss.capitalize()} ({words.shown_unit})",
                "number",
                curve.log_loss[rows] + math.log(words.scale),
            ),
        ]
        return self.spots("max_blocking", x, y, (len(curve) - 1 - rows).astype(float), tip)

    def _legible(self, names: list[str], x: Floats, y: Floats) -> list[str]:
        """The names, less any that would be written over an earlier one."""
        left, up = (
            values * pixels / (axis.scale.max - axis.scale.min)
            for values, axis, pixels in zip((x, y), (self.x, self.y), _PIXELS, strict=True)
        )
        kept: list[str] = []
        for i, name in enumerate(names):
            clash = any(
                other
                and -7 * len(name) - 8 < left[i] - left[j] < 7 * len(other) + 8
                and abs(up[i] - up[j]) < 15
                for j, other in enumerate(kept)
            )
            kept.append("" if clash else name)
        return kept


def pin_of(curve: Curve) -> Pin:
    """It keeps a copy of the problem, which has no solutions to carry about."""
    rows = curve.spread(_MOST_CORNERS)
    logs = curve.log_worst_blocking[rows], curve.log_loss[rows]
    problem = curve.problem.replace()
    name = f"κ = {number(problem.kappa, 6)}, {number(problem.traffic.sum())} Erl"
    return Pin(name, Curve(problem, *logs))
