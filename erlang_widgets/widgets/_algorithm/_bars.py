"""Each group's blocking as a bar, against the cap."""

import math
from collections.abc import Sequence

import numpy as np

from ..._present import Kind, on_axis, palette
from ...paper import AlgorithmStep
from .._chart import Chart

_LEVEL_ROOM, _SLANTED_ROOM = 26, 74  # pixels for the names under the bars
_KEY = {"Fixed at the cap": palette.ORANGE, "Free": palette.BLUE}


class BlockingBars(Chart):
    def __init__(self) -> None:
        super().__init__("", "Blocking", height=196, left=80)
        self._bars = self.bars(palette.BLUE)
        self._cap = self.line(palette.RED, "Cap β", line_style="dashed")

    def show_step(self, step: AlgorithmStep, labels: Sequence[str]) -> None:
        kind: Kind = "log" if step.log_blocking.max() < math.log(1e-4) else "percent"
        heights = on_axis(step.log_blocking, kind)
        cap = on_axis(np.full(2, step.log_max_blocking), kind)
        if kind == "log":
            self.y.fit(heights, heights.min() - 1, kind=kind, label="Blocking (log scale)")
        else:
            self.y.fit(heights, kind=kind, zero=True, pad=(0, 0.2), label="Blocking")
        self.x.categories(labels)
        room = _SLANTED_ROOM if self.x.model.tick_rotate else _LEVEL_ROOM
        self.figure.fig_margin = self.figure.fig_margin | {"bottom": room}
        colors = np.where(step.fixed, *_KEY.values()).tolist()
        places = np.arange(heights.size)
        self.show(self._bars, places, heights, base=self.y.scale.min, colors=colors, key=_KEY)
        self.show(self._cap, [self.x.scale.min, self.x.scale.max], cap)
