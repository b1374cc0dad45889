"""The residual and the error of each iterate, on a log axis."""

import numpy as np

from ..._present import palette
from ...paper import NewtonRun
from .._chart import Chart

_FLOOR = 1e-16  # An exact zero has no logarithm.
_PAGE = 20  # iterates by which the axis grows, so that the start of a long run can be read


class ConvergenceChart(Chart):
    def __init__(self) -> None:
        super().__init__("Iterate", "Distance to go (log scale)", height=330, left=66)
        self.figure.add_class("erlang-convergence")
        self._error = self.line(
            palette.PURPLE, "Error (servers)", line_style="dashed", marker="square"
        )
        self._residual = self.line(palette.BLUE, "Residual")
        self._dots = self.points(palette.BLUE)  # A line would mark its gaps too.
        self._current = self.points(palette.RED, default_size=260, fill=False, stroke_width=2.5)

    def show_run(self, run: NewtonRun) -> None:
        self._logs = np.log10(np.maximum([run.error, run.residual], _FLOOR))
        self.y.span(np.log10(_FLOOR) - 1, max(np.ceil(np.nanmax(self._logs)), 2) + 1, "log")

    def show_step(self, step: int) -> None:
        last = max(min(self._logs.shape[1] - 1, _PAGE * (step // _PAGE + 1)), 4)
        self.x.span(-0.06 * last, 1.06 * last, "whole")
        errors, residuals = self._logs[:, : step + 1]
        size = 30 if last <= _PAGE else 8
        self.show(self._error, np.arange(step + 1), errors, marker_size=size * 3 // 4)
        self.show(self._residual, np.arange(step + 1), residuals)
        self.show(self._dots, np.arange(step + 1), residuals, default_size=size)
        # Outside the triangle there is no residual.
        self.show(self._current, step, errors[-1] if np.isnan(residuals[-1]) else residuals[-1])
