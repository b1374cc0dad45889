"""The frontier as far as Algorithm 1 has found it, with the cap and the split in hand."""

import numpy as np

from ..._basics import Floats
from ..._present import Plane, on_axis, palette
from ...core import Problem
from ...paper import AlgorithmRun, AlgorithmStep
from .._chart import Chart

_MOST_DOTS = 200


def log_lost(run: AlgorithmRun, step: AlgorithmStep) -> float:
    """The log of the step's lost traffic, finite where that is too small for a float."""
    return float(np.logaddexp.reduce(np.log(run.traffic) + step.log_blocking))


def overspent(step: AlgorithmStep) -> bool:
    """Whether XERL has handed out servers that ALLOC has yet to take back."""
    return step.name in ("raise fixed", "fix")


class GrowingFrontier(Chart):
    def __init__(self) -> None:
        super().__init__("", "", height=232, left=80)
        self.figure.add_class("erlang-growing")
        self._cap = self.line(palette.RED, "Cap β", line_style="dashed")
        self._curve = self.line(palette.BLUE)
        self._found = self.points(palette.BLUE, "Pareto points found", default_size=44)
        self._ends = self.points(
            palette.ORANGE,
            marker="square",
            default_size=80,
            label_display_horizontal_offset=11,
            label_display_vertical_offset=9,
        )
        self._current = self.points(
            palette.RED, "Split in hand", default_size=300, fill=False, stroke_width=2.5
        )

    def show_run(self, run: AlgorithmRun) -> None:
        problem = Problem(run.traffic, run.kappa)
        ends = [problem.evaluate(end.servers) for end in (run.max_efficiency, run.max_equity)]
        plane = self._plane = Plane(ends)
        self._run = run
        self._points = self._place(run.steps[0], *(s for s in run.steps if s.name == "point"))
        self.x.fit(plane.x_extent, kind=plane.x_kind, pad=(0.08, 0.12), label=plane.x_label)
        self.y.fit(plane.y_extent, kind=plane.y_kind, pad=(0.12, 0.2), label=plane.y_label)
        names = ["x* = x**", ""] if np.allclose(ends[0].servers, ends[1].servers) else ["x*", "x**"]
        self.show(self._ends, *plane.place(*ends), names=np.array(names))

    def show_step(self, step: AlgorithmStep) -> None:
        x, y = (values[: step.points_found + 1] for values in self._points)
        every = 1 + len(self._points[0]) // _MOST_DOTS
        self.show(self._curve, x, y)
        self.show(self._found, x[1::every], y[1::every])
        cap = on_axis(np.full(2, step.log_max_blocking), self._plane.x_kind)
        # The line stops level with x**, below that point's label.
        self.show(self._cap, cap, [self.y.scale.min, np.max(self._ends.y)])
        in_hand = [] if overspent(step) else [step]
        self.show(self._current, *self._place(*in_hand))

    def _place(self, *steps: AlgorithmStep) -> tuple[Floats, Floats]:
        worst = np.array([step.log_blocking.max() for step in steps])
        lost = np.array([log_lost(self._run, step) for step in steps])
        return on_axis(worst, self._plane.x_kind), on_axis(lost, self._plane.y_kind)
