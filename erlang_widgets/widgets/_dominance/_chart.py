"""The splits as points, coloured by how each compares with the chosen one."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
import numpy as np

from ..._present import palette
from .._base import State
from .._chart import Chart
from ._cloud import Cloud, Split
from ._words import written

BETTER, WORSE, NEITHER = palette.GREEN, palette.ORANGE, palette.GREY
_KEY = {"Dominates the chosen": BETTER, "Dominated by it": WORSE, "Neither": NEITHER}
_NEAREST = 10  # splits that a close-up holds, besides the Pareto points


class CloudChart(Chart):
    def __init__(self, on_pick: Callable[[Split], object], *, close_up: bool) -> None:
        label = "Worst blocking" + " (close-up of the best corner)" * close_up
        super().__init__(label, "Lost traffic (Erl)", height=300)
        self.figure.add_class("erlang-corner" if close_up else "erlang-cloud")
        self._legend.layout.min_height = "36px"  # so that the two charts line up
        self._close_up = close_up
        shade: dict[str, Any] = {"fill": "inside", "stroke_width": 0, "fill_opacities": [0.13]}
        self._corners = [self.line(c, fill_colors=[c], **shade) for c in (BETTER, WORSE)]
        self._cap = self.line(palette.PURPLE, "Cap", line_style="dashed")
        # Rings go under the points, where they cannot swallow a click.
        ring: dict[str, Any] = {"fill": False, "stroke_width": 2.5}
        self._pareto = self.points(palette.BLUE, "Pareto point", default_size=170, **ring)
        self._best = self.points(
            palette.PURPLE, "Least loss under the cap", marker="square", default_size=420, **ring
        )
        self._chosen = self.points(palette.RED, "Chosen", default_size=340, **ring)
        self._tip = widgets.HTML().add_class("erlang-tip")
        self._points = self.points(
            NEITHER,
            default_size=70 if close_up else 34,
            tooltip=self._tip,
            tooltip_style={"opacity": 1},
        )
        self._points.on_element_click(lambda _, event: on_pick(self._split_at(event)))
        self._points.on_hover(
            lambda _, event: self._tip.set_trait("value", written(self._split_at(event)))
        )

    def show_cloud(self, cloud: Cloud) -> None:
        self._cloud = cloud
        xs, ys = self._xs, self._ys = np.exp([cloud.log_worst, cloud.log_lost])
        held = np.ones(xs.size, dtype=bool)
        if self._close_up:
            ranks = np.argsort(np.argsort([cloud.log_worst, cloud.log_lost])).max(axis=0)
            held = cloud.pareto | (ranks <= np.sort(ranks)[:_NEAREST][-1])
        self.x.kind = self.y.kind = None  # so that they do not keep an older range
        self.x.fit(xs[held], kind="percent", pad=(0.1, 0.06))
        self.y.fit(ys[held], pad=(0.1, 0.1))
        self._rows = np.flatnonzero((xs <= self.x.scale.max) & (ys <= self.y.scale.max))

    def draw(self, state: State) -> None:
        cloud, xs, ys, rows, chosen = self._cloud, self._xs, self._ys, self._rows, state["row"]
        across, up = self.x.scale, self.y.scale
        x, y = min(xs[chosen], across.max), min(ys[chosen], up.max)
        for shade, (far_x, far_y) in zip(
            self._corners, [(across.min, up.min), (across.max, up.max)], strict=True
        ):
            self.show(shade, [x, far_x, far_x, x], [y, y, far_y, far_y])

        cap = state["max_blocking"]
        self.show(self._cap, [cap, cap] * (cap < 1), [up.min, up.max] * (cap < 1))
        for ring, marked in [
            (self._pareto, np.flatnonzero(cloud.pareto) if state["show_pareto"] else []),
            (self._best, [] if state["best"] is None else [state["best"]]),
            (self._chosen, [chosen]),
        ]:
            inside = np.intersect1d(marked, rows).astype(int)
            self.show(ring, xs[inside], ys[inside])
        compared = [cloud.dominates[rows, chosen], cloud.dominates[chosen, rows], rows == chosen]
        colors = np.select(compared, [BETTER, WORSE, palette.RED], NEITHER).tolist()
        self.show(self._points, xs[rows], ys[rows], colors=colors, key=_KEY)

    def _split_at(self, event: dict[str, Any]) -> Split:
        """The page may still show a larger cloud, for a moment."""
        return self._cloud.splits[self._rows[min(event["data"]["index"], self._rows.size - 1)]]
