"""Two bar charts of one split: each group's servers, and its blocking."""

import math
from collections.abc import Sequence
from typing import Any

import ipywidgets as widgets
import numpy as np

from .._basics import Bools, Floats, number, percent
from .._present import Kind, escape, on_axis, palette
from ._chart import Chart

_LEVEL_ROOM, _SLANTED_ROOM = 26, 74  # pixels for the names under the bars


class SplitCharts(widgets.Box):
    """Groups that are held at the cap have their own colour, which `held_label` explains."""

    def __init__(self, held_label: str = "Held at the cap", free_label: str = "Free") -> None:
        self.servers, self.blocking = self._charts = [
            Chart("", label, height=196, left=74) for label in ("Servers", "Blocking")
        ]
        super().__init__(self._charts)
        self.add_class("erlang-split")
        self._key = {held_label: palette.ORANGE, free_label: palette.BLUE}
        self._tip = widgets.HTML().add_class("erlang-tip")
        pointed = {"tooltip": self._tip, "tooltip_style": {"opacity": 1}}
        self._bars = [chart.bars(palette.BLUE, **pointed) for chart in self._charts]
        self._today = [
            chart.points(palette.PURPLE, "Today", marker="cross", default_size=60)
            for chart in self._charts
        ]
        for bars in self._bars:
            bars.on_hover(self._hovered)

    def show(
        self,
        names: Sequence[str],
        servers: Floats,
        log_blocking: Floats,
        held: Bools,
        today: tuple[Floats, Floats] | None = None,
    ) -> None:
        """`today` holds the servers and the log of the blocking of a split to compare with."""
        self._shown = names, servers, log_blocking, held
        old_servers, old_blocking = today or (np.empty(0), np.empty(0))
        tiny = -math.inf < log_blocking.max() < math.log(1e-4)
        kind: Kind = "log" if tiny else "percent"
        heights = [
            (servers, old_servers),
            (on_axis(log_blocking, kind), on_axis(old_blocking, kind)),
        ]
        self.servers.y.fit(*heights[0], zero=True, pad=(0, 0.2))
        if tiny:
            values = np.concatenate(heights[1])
            floor = values[np.isfinite(values)].min() - 1
            self.blocking.y.fit(values, floor, kind=kind, label="Blocking (log scale)")
        else:
            self.blocking.y.fit(*heights[1], kind=kind, zero=True, pad=(0, 0.3), label="Blocking")

        colors = np.where(held, palette.ORANGE, palette.BLUE).tolist()
        for chart, bars, marks, (new, old) in zip(
            self._charts, self._bars, self._today, heights, strict=True
        ):
            base = chart.y.scale.min
            chart.x.categories(names)
            room = _SLANTED_ROOM if chart.x.model.tick_rotate else _LEVEL_ROOM
            chart.figure.fig_margin = chart.figure.fig_margin | {"bottom": room}
            new = np.maximum(new, base)  # no traffic has no logarithm, but keeps its place
            chart.show(bars, np.arange(new.size), new, base=base, colors=colors, key=self._key)
            chart.show(marks, np.arange(old.size), old)

    def _hovered(self, mark: Any, event: dict[str, Any]) -> None:
        names, servers, log_blocking, held = self._shown
        if (i := event["data"]["index"]) < len(names):
            self._tip.value = (
                f"<b>{escape(names[i])}</b><br>Servers: {number(servers[i], 5)}<br>"
                f"Blocking: {percent(log_blocking[i])}<br>{list(self._key)[0 if held[i] else 1]}"
            )
