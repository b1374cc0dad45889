"""A finite difference as a chord of B, beside its error for every size of step."""

import math

import ipywidgets as widgets
import numpy as np

from ..._basics import MAX_SIZE, Floats, number
from ..._present import palette
from ...core import erlang_b
from ...paper import derivative_recursion
from .._base import State
from .._chart import Chart
from .._lesson import Words
from .._servers_axis import HERE
from ._tangent import TangentChart, point_in_brief

_STEPS = np.geomspace(1e-16, 10, 69)
_LEAST_ERROR, _MOST_ERROR = 1e-16, 100.0  # the ends of the chart
_LEAST_SLOPE = 1e-280  # below this, B′ is running out of digits
_METHODS = {"Forward": palette.PURPLE, "Central": palette.GREEN}


class ErrorsView(widgets.Box):
    def __init__(self) -> None:
        self._left = left = TangentChart()
        self._chord = left.line(palette.PURPLE, "Chord to x + h", line_style="dashed")
        self._ahead = left.points(palette.PURPLE)
        self._here = left.points(palette.RED, "At x", **HERE)

        self._right = right = Chart("Step h (log scale)", "Relative error of B′ (log scale)")
        right.figure.add_class("erlang-errors")
        self._curves = [right.line(color, name) for name, color in _METHODS.items()]
        self._recursion = right.line(palette.BLUE, "Recursion (no step)", line_style="dashed")
        self._chosen = right.points(palette.RED, "At h", **HERE | {"apply_clip": True})
        right.x.span(-16.6, 1.2, "log")
        right.y.span(math.log10(_LEAST_ERROR) - 0.6, math.log10(_MOST_ERROR) + 0.4, "log")
        super().__init__([left, right])
        self.add_class("erlang-split")

    def draw(self, state: State) -> Words:
        a, x, h, at = (state[name] for name in ("traffic", "servers", "step", "derivatives"))
        left, right, steps = self._left, self._right, np.append(_STEPS, h)
        grid = left.draw(state, min(x + h, MAX_SIZE))
        here, after, before = erlang_b(a, x), _blocking(a, x + steps), _blocking(a, x - steps)
        slopes = np.array([(after - here) / steps, (after - before) / (2 * steps)])
        left.show(self._chord, grid, left.near(here + slopes[0, -1] * (grid - x)))
        left.show(self._ahead, x + h, after[-1])
        left.show(self._here, x, here)

        if -at.d_servers > _LEAST_SLOPE:
            errors = np.abs(slopes / at.d_servers - 1)
            climbed = derivative_recursion(a, x, reduced=True).d_servers[-1]
            gap = abs(climbed / at.d_servers - 1)
            sentence = (
                f"Against the integral's B′, with h = {number(h)}, the forward difference "
                f"{_verdict(errors[0, -1])} and the central difference {_verdict(errors[1, -1])}. "
                f"The recursion {_verdict(gap)}."
            )
        else:
            errors, gap = np.full_like(slopes, np.nan), math.nan
            sentence = "B′ is too small for a float here, so there are no errors to compare."
        for curve, error in zip(self._curves, errors, strict=True):
            right.show(curve, np.log10(_STEPS), _height(error[:-1]))
        right.show(self._recursion, np.log10(_STEPS[[0, -1]]), _height(np.full(2, gap)))
        right.show(self._chosen, [math.log10(h)] * 2, _height(errors[:, -1]))
        brief = point_in_brief(state)
        return Words(f"{brief}. {sentence}", f"{brief}; h = {number(h)}")


def _blocking(traffic: float, servers: Floats) -> Floats:
    """B, or NaN where a step has left the range of the servers."""
    inside = (servers >= 0) & (servers <= MAX_SIZE)
    return np.where(inside, erlang_b(traffic, servers.clip(0, MAX_SIZE)), np.nan)


def _height(errors: Floats) -> Floats:
    return np.log10(errors.clip(_LEAST_ERROR, _MOST_ERROR))


def _verdict(error: float) -> str:
    if math.isnan(error):
        return "would step outside the range of the servers"
    if error == 0:
        return "agrees to the last bit"
    return f"has a relative error of {number(error, 2)}"
