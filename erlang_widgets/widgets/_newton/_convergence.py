"""The residual and the error of each iterate, on a log axis."""

import numpy as np

from ..._drawing import palette
from ...paper import NewtonRun
from .._chart import Chart

_FLOOR = 1e-16  # An exact zero has no logarithm.


class ConvergenceChart(Chart):
    def __init__(self) -> None:
        super().__init__("Iterate", "Distance to go (log scale)", height=330, left=66)
        self.figure.add_class("erlang-convergence")
        self._error = self.line(
            palette.PURPLE, "Error (servers)", line_style="dashed", marker="square", marker_size=22
        )
        self._residual = self.line(palette.BLUE, "Residual")
        self._dots = self.points(palette.BLUE, default_size=30)  # A line would mark its gaps too.
        self._current = self.points(palette.RED, default_size=260, fill=False, stroke_width=2.5)

    def show_run(self, run: NewtonRun) -> None:
        self._logs = np.log10(np.maximum([run.error, run.residual], _FLOOR))
        last = max(len(run.iterates) - 1, 4)
        self.x.span(-0.06 * last, 1.06 * last, "whole")
        self.y.span(np.log10(_FLOOR) - 1, max(np.ceil(np.nanmax(self._logs)), 2) + 1, "log")

    def show_step(self, step: int) -> None:
        errors, residuals = self._logs[:, : step + 1]
        self.show(self._error, np.arange(step + 1), errors)
        self.show(self._residual, np.arange(step + 1), residuals)
        self.show(self._dots, np.arange(step + 1), residuals)
        self.show(self._current, step, residuals[-1])
