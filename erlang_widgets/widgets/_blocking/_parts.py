"""Checks, a control and a sampled axis for widgets that plot one group against its servers."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import ipywidgets as widgets
import numpy as np

from ...core import _checks, servers_needed
from ...core._types import Floats
from .._chart import Chart
from .._controls import Attempt, Bound, TextBox, caption, read_number, write_number

_MOST_WHOLE = 80  # whole numbers of servers that can be told apart along an axis


class Words(NamedTuple):
    """What a chart says it shows: in the page, and briefly in the widget's text form."""

    sentence: str
    brief: str


def one_amount(value: object, name: str, *, positive: bool = False) -> float:
    return _checks.single(_checks.amounts(value, name, positive=positive), name) + 0.0


def one_of(value: object, name: str, options: Iterable[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise ValueError(
            f"{name} must be one of {', '.join(map(repr, options))}, not {value!r:.60}"
        )
    return value


def ample_servers(traffic: float) -> float:
    """Where B has fallen too low to see on a linear axis."""
    return max(servers_needed(traffic, 1e-3), 3.0)


def sample_servers(chart: Chart, traffic: float, *wanted: float) -> tuple[Floats, Floats]:
    """Fit the x axis from zero to `wanted`, and give servers at which to draw a curve along it.

    Also gives the whole numbers on the axis, or none if they would crowd it.
    """
    chart.x.fit(wanted, zero=True, pad=(0.0, 0.15))
    top = min(chart.x.scale.max, _checks.MAX_SIZE)
    # A large group's curve does all its bending within a few √a of its traffic.
    bend = np.clip(traffic + math.sqrt(traffic) * np.linspace(-6, 4, 41), 0, top)
    whole = np.arange(math.floor(top) + 1 if top <= _MOST_WHOLE else 0, dtype=float)
    return np.union1d(np.linspace(0, top, 121), bend), whole


class LogSlider(widgets.Box):
    """A caption, a slider over 1, 2, 5, 10, 20 and so on, and a box for the exact number.

    The slider runs from 10 to the power `powers[0]` up to 5 times 10 to the power `powers[1]`.
    """

    def __init__(
        self,
        attempt: Attempt,
        label: str,
        on_change: Callable[[float], object],
        *,
        powers: tuple[int, int],
        unit: str = "",
    ) -> None:
        decades = range(powers[0], powers[1] + 1)
        self._stops = [float(f"{digit}e{power}") for power in decades for digit in (1, 2, 5)]
        slider = widgets.IntSlider(max=len(self._stops) - 1, readout=False)
        slider.add_class("erlang-slider")
        self.slider = Bound(attempt, slider, lambda stop: on_change(self._stops[stop]))

        def typed(text: str) -> None:
            on_change(float(read_number(text.strip().removesuffix(unit), label)))

        self.box = TextBox(attempt, label, typed)
        super().__init__([caption(label), slider, self.box.control])
        self.add_class("erlang-field")

    def show(self, value: float) -> None:
        self.slider.show(int(np.abs(np.log(self._stops) - math.log(value)).argmin()))
        self.box.show(write_number(value))
