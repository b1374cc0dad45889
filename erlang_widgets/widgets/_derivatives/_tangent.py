"""B with its tangent and parabola, beside the traffic that each further server saves."""

import ipywidgets as widgets
import numpy as np

from ..._basics import MAX_SIZE, Floats, number
from ..._present import palette
from ...core import erlang_b, erlang_b_derivatives, lost_traffic
from .._base import State
from .._chart import Chart
from .._lesson import Words
from .._servers_axis import HERE, ample_servers, sample_servers


def signed(value: float, digits: int = 4) -> str:
    return number(value, digits).replace("-", "−")


def point_in_brief(state: State) -> str:
    at = state["derivatives"]
    return (
        f"B({number(state['traffic'], 7)}, {number(state['servers'], 7)}) = {signed(at.value)}, "
        f"B′ = {signed(at.d_servers)}, B″ = {signed(at.d2_servers)}"
    )


class TangentChart(Chart):
    """A close-up of B and its tangent at the chosen servers. A view adds marks of its own."""

    def __init__(self) -> None:
        super().__init__("Servers x (close-up)", "Blocking B", left=76)
        self._curve = self.line(palette.BLUE, "B", stroke_width=2.5)
        self._tangent = self.line(palette.ORANGE, "Tangent", stroke_width=1.8)

    def draw(self, state: State, ahead: float, *heights: float) -> Floats:
        """Show the servers up to `ahead`, and `heights`. Returns the servers along the axis."""
        a, x, at = state["traffic"], state["servers"], state["derivatives"]
        # The tangent reaches zero within this distance, and so has clearly left the curve.
        reach = at.value / -at.d_servers if at.d_servers < 0 else 1.0
        self.x.fit([max(x - reach, 0.0), max(x + reach, ahead)], pad=(0.03, 0.06))
        grid = np.linspace(max(self.x.scale.min, 0), min(self.x.scale.max, MAX_SIZE), 120)
        curve = erlang_b(a, grid)
        self.y.fit(curve, heights, [0.0])
        self.show(self._curve, grid, curve)
        self.show(self._tangent, grid, self.near(at.value + at.d_servers * (grid - x)))
        return grid

    def near(self, blocking: Floats) -> Floats:
        """Without values so far off the chart that a browser would struggle to draw to them."""
        height = self.y.scale.max - self.y.scale.min
        return np.where(np.abs(blocking) < 1e3 * height, blocking, np.nan)


class TangentView(widgets.Box):
    def __init__(self) -> None:
        self._left = left = TangentChart()
        left.figure.add_class("erlang-tangent")
        self._parabola = left.line(palette.GREEN, "Parabola", line_style="dashed", stroke_width=2.2)
        self._ahead = left.points(palette.BLUE)
        self._here = left.points(palette.RED, "At x", **HERE)

        self._right = right = Chart("Servers x", "Traffic saved (Erl per server)")
        self._whole = right.bars(palette.SKY, "By each whole server")
        self._gain = right.line(palette.PURPLE, "Marginal gain −aB′", stroke_width=2.5)
        self._gain_here = right.points(palette.RED, **HERE)
        right.y.span(0.0, 1.04)
        super().__init__([left, right])
        self.add_class("erlang-split")

    def draw(self, state: State) -> Words:
        a, x, at, gain = (state[k] for k in ("traffic", "servers", "derivatives", "marginal_gain"))
        ahead = min(x + state["step"], MAX_SIZE)
        left, right, h = self._left, self._right, ahead - x
        true, first = erlang_b(a, ahead), at.value + at.d_servers * h
        second = first + at.d2_servers * h**2 / 2
        near = left.draw(state, ahead, first, second)
        parabola = at.value + at.d_servers * (near - x) + at.d2_servers * (near - x) ** 2 / 2
        left.show(self._parabola, near, left.near(parabola))
        colors = [palette.ORANGE, palette.GREEN, palette.BLUE]
        left.show(self._ahead, [ahead] * 3, [first, second, true], colors=colors)
        left.show(self._here, x, at.value)

        grid, whole = sample_servers(right, a, ample_servers(a), x)
        right.show(self._whole, whole[1:] - 0.5, -np.diff(lost_traffic(a, whole)))
        right.show(self._gain, grid, -a * erlang_b_derivatives(a, grid).d_servers)
        right.show(self._gain_here, x, gain)
        return Words(
            f"{point_in_brief(state)}: capacity added here saves {number(gain)} Erl per server. "
            f"At {number(ahead, 7)} servers, the tangent predicts {signed(first)}, the parabola "
            f"predicts {signed(second)}, and B is {signed(true)}.",
            f"{number(a, 7)} Erl, from x = {number(x, 7)} to {number(ahead, 7)}: tangent "
            f"{signed(first)}, parabola {signed(second)}, B {signed(true)}",
        )
