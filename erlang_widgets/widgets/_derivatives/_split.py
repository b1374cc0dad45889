"""Two groups that share κ servers: the traffic that they lose, and their marginal gains."""

import ipywidgets as widgets
import numpy as np

from ..._basics import amount, number
from ..._present import palette
from ...core import erlang_b_derivatives
from .._base import State
from .._chart import Chart
from .._lesson import Words
from .._servers_axis import HERE

_X_LABEL = "Servers x of the first group (the other has κ − x)"
_CLOSE = 1e-3  # servers


class SplitView(widgets.Box):
    def __init__(self) -> None:
        self._left = left = Chart(_X_LABEL, "Lost traffic (Erl)")
        self._lost = left.line(palette.PURPLE, "Both groups together", stroke_width=2.5)
        self._tangent = left.line(palette.GREY, "Tangent", stroke_width=1.5)
        self._least = left.points(
            palette.GREEN, "Efficient split", default_size=300, apply_clip=False
        )
        self._here = left.points(palette.RED, "At x", **HERE)

        self._right = right = Chart(_X_LABEL, "Marginal gain (Erl per server)")
        right.figure.add_class("erlang-gains")
        self._first = right.line(palette.BLUE, "First group", stroke_width=2.5)
        self._other = right.line(
            palette.ORANGE, "Other group", line_style="dashed", stroke_width=2.5
        )
        self._efficient = right.line(palette.GREEN, "Efficient split", line_style="dotted")
        self._gains_here = right.points(palette.RED, **HERE)
        right.y.span(0.0, 1.04)
        super().__init__([left, right])
        self.add_class("erlang-split")

    def draw(self, state: State) -> Words:
        problem, x, best = state["problem"], state["servers"], state["efficient_servers"]
        left, right, kappa, a = self._left, self._right, problem.kappa, problem.traffic[:, None]
        grid = np.linspace(0, kappa, 161)
        shares = np.append(grid, [best, x])
        at = erlang_b_derivatives(a, [shares, kappa - shares])
        lost, gains = (a * at.value).sum(axis=0), 0.0 - a * at.d_servers
        first, other = gains[:, -1]

        for chart in (left, right):
            chart.x.span(-0.02 * kappa, 1.02 * kappa)
        left.y.fit(lost, zero=True, pad=(0.0, 0.1))
        left.show(self._lost, grid, lost[:-2])
        ends = np.clip(x + kappa * np.array([-0.25, 0.25]), 0, kappa)
        left.show(self._tangent, ends, lost[-1] + (other - first) * (ends - x))
        # The efficient split is for the student to find, so it is marked only when they are on it.
        found = int(abs(x - best) <= _CLOSE * min(kappa, 1))
        left.show(self._least, [best] * found, [lost[-2]] * found)
        left.show(self._here, x, lost[-1])
        right.show(self._first, grid, gains[0, :-2])
        right.show(self._other, grid, gains[1, :-2])
        right.show(self._efficient, [best, best] * found, [0.0, 1.0] * found)
        right.show(self._gains_here, [x, x], [first, other])

        split = f"{number(x)} + {number(kappa - x)} servers"
        loss = amount(problem.evaluate([x, kappa - x]).log_loss)
        both = f"{number(first, 3)} and {number(other, 3)}"
        return Words(
            f"With {split} the two groups lose {loss} Erl. Their marginal gains are {both} Erl per "
            f"server.{_why_efficient(best, kappa) * found}",
            f"{number(a[0, 0], 7)} + {number(a[1, 0], 7)} Erl on {split}: loses {loss} Erl, "
            f"gains {both}; best x = {number(best)}",
        )


def _why_efficient(best: float, kappa: float) -> str:
    if best in (0, kappa):
        return " This is the efficient split: the group that gains less has no server left to give."
    return " This is the efficient split: neither group can make better use of the other's servers."
