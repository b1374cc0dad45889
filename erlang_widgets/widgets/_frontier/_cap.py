"""The cap on blocking, which selects a point: by slider, by number or by name."""

from collections.abc import Callable
from decimal import Decimal

import ipywidgets as widgets
import numpy as np

from ..._basics import WIDE_DECIMALS, number
from ...core import Allocation, Frontier
from .._controls import Attempt, Bound, TextBox, caption, read_number
from ._state import Cap, cap_of

_LABEL = "Blocking cap (%)"


class CapControl(widgets.Box):
    """The slider has one stop for each point of the frontier, with the fairest on the left."""

    def __init__(self, attempt: Attempt, on_change: Callable[[Cap | None], object]) -> None:
        slider = widgets.IntSlider(readout=False, tooltip="Fairer to the left")
        slider.add_class("erlang-slider").add_class("erlang-cap")
        self.slider = Bound(
            attempt, slider, lambda stop: on_change(cap_of(self._frontier[-1 - stop]))
        )
        self.box = TextBox(attempt, _LABEL, lambda text: on_change(_typed_cap(text)))
        super().__init__([caption(_LABEL), slider, self.box.control])
        self.add_class("erlang-field")

    def show(self, frontier: Frontier, selection: Allocation, cap: Cap | None) -> None:
        self._frontier, last = frontier, len(frontier) - 1
        distance = np.abs(frontier.log_worst_blocking - selection.log_worst_blocking)
        self.slider.show(last - int(distance.argmin()), max=max(last, 1), disabled=not last)
        if cap is None:
            self.box.show("", placeholder=_in_percent(cap_of(selection), 4))
        else:
            self.box.show(_in_percent(cap, 6))


def _typed_cap(text: str) -> Cap | None:
    """Nothing typed follows the compromise."""
    if not text.strip():
        return None
    typed = read_number(text.strip().removesuffix("%"), "The blocking cap")
    if not 0 < typed <= 100:
        raise ValueError(f"The blocking cap is a percentage above 0 and at most 100, not {text}")
    cap = typed.scaleb(-2, WIDE_DECIMALS)
    return float(cap) if cap > 1e-300 else cap


def _in_percent(cap: Cap, digits: int) -> str:
    return number(cap.scaleb(2, WIDE_DECIMALS) if isinstance(cap, Decimal) else 100 * cap, digits)
