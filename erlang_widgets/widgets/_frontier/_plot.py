"""The frontier's chart: the curve, its ends, this plan, today and pinned curves."""

import math
from collections.abc import Sequence
from typing import Any, cast

import bqplot
import numpy as np

from ..._basics import Floats, number
from ..._present import Plane, count_of, measures_of, palette
from ...core import Allocation, Frontier, Problem
from ...models import spec_of
from .._chart import Chart
from ._model import written
from ._state import Curve, Solved

MOST_PINS = 4
MOST_CORNERS = 400
_LEAD = 0.4
_MOST_DOTS = 60  # They are what the page takes longest to move. The pointer finds every corner.


class PointedChart(Chart):
    """A chart whose points the page's script finds under the pointer."""

    def __init__(self, css: str, left: int, width: int) -> None:
        super().__init__("", "", height=290, left=left)
        self.figure.add_class(css)
        self._css, self._pixels = css, (width, 230)  # roughly, to tell if names would overlap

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

    def legible(self, names: list[str], x: Floats, y: Floats) -> list[str]:
        """The names, less any that would be written over an earlier one."""
        left, up = (
            values * pixels / (axis.scale.max - axis.scale.min)
            for values, axis, pixels in zip((x, y), (self.x, self.y), self._pixels, strict=True)
        )
        kept: list[str] = []
        for i, name in enumerate(names):
            clash = any(
                name
                and other
                and -7 * len(name) - 8 < left[i] - left[j] < 7 * len(other) + 8
                and abs(up[i] - up[j]) < 15
                for j, other in enumerate(kept)
            )
            kept.append("" if clash else name)
        return kept

    def named(self, color: str, size: int, *, hollow: bool = False) -> bqplot.Scatter:
        return self.points(
            color,
            default_size=size,
            fill=not hollow,
            stroke_width=2.2 if hollow else 1.5,
            apply_clip=False,
            label_display_horizontal_offset=11,
            label_display_vertical_offset=9,
        )


class FrontierPlot(PointedChart):
    def __init__(self) -> None:
        super().__init__("erlang-frontier", left=72, width=520)
        self._curve = self.line(palette.BLUE)
        self._pinned = self.line(palette.GREY, line_style="dashed", stroke_width=1.5)
        self._pin_names = self.named(palette.GREY, 16)
        self._points = self.named(palette.BLUE, 34)
        self._today = self.named(palette.GREY, 80, hollow=True)
        self._ring = self.named(palette.BLUE, 260, hollow=True)

    def draw(self, solved: Solved, pins: Sequence[Curve], selection: Allocation) -> dict[str, Any]:
        """Returns its `spots`. Only what has changed is sent to the page."""
        curve, today, words = solved.curve, solved.today, measures_of(solved.curve.problem)
        # A curve in erlangs has no place on an axis of arrivals.
        pins = [pin for pin in pins if pin.problem.objective == curve.problem.objective]
        shown = [curve, *([today] if today else []), *pins]
        plane = Plane(cast(list[Frontier], shown))
        self.x.fit(
            plane.x_extent, kind=plane.x_kind, pad=(0.1, 0.2), lead=_LEAD, label=plane.x_label
        )
        self.y.fit(
            plane.y_extent, kind=plane.y_kind, pad=(0.12, 0.2), lead=_LEAD, label=plane.y_label
        )

        def place(*results: Curve | Allocation) -> tuple[Floats, Floats]:
            return plane.place(*cast(list[Frontier], results))

        rows = curve.spread(MOST_CORNERS)
        x, y = (values[rows] for values in place(curve))
        self.show(self._curve, x, y)
        lines = [np.vstack([np.transpose(place(pin)), [np.nan] * 2]) for pin in pins]
        self.show(self._pinned, *np.vstack([np.empty((0, 2)), *lines])[:-1].T)

        here, now = place(selection), place(*([today] if today else []))
        pin_ends = np.array([line[0] for line in lines]).reshape(-1, 2).T
        ends = ["Most efficient", "Fairest"] if len(curve) > 1 else ["", ""]
        at_end = len(curve) > 1 and np.isclose(x[[0, -1]], here[0], rtol=1e-9, atol=0).any()
        plan = "" if at_end else "This plan"
        names = self.legible(
            [
                plan,
                *["Today"] * now[0].size,
                *ends,
                *(_difference(pin.problem, curve.problem) for pin in pins),
            ],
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


def _difference(pinned: Problem, present: Problem) -> str:
    """What a pinned curve has that the present one has not."""
    moves, size = pinned.max_moves, len(pinned.names)
    texts = {
        "kappa": f"κ = {number(pinned.kappa, 6)}",
        "names": count_of(size, "groups"),
        "traffic": f"{number(pinned.traffic.sum())} Erl",
        "model": spec_of(pinned.model).title,
        "max_moves": "any moves" if moves is None else count_of(moves, "moves"),
        "integer": "whole" if pinned.integer else "fractional",
        "block_size": f"blocks of {pinned.block_size}",
    }
    if spec_of(pinned.model) == spec_of(present.model):
        texts["model"] += f" {written(pinned.model)}"
    if size == len(present.names):
        del texts["names"]
    old, new = pinned._arguments, present._arguments
    differing = [text for name, text in texts.items() if not np.array_equal(old[name], new[name])]
    return ", ".join(differing[:2]) or "Pinned"
