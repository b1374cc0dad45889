"""The x axis of a chart that plots one group against its servers."""

import math
from typing import Any

import numpy as np

from .._basics import Floats, checks
from ..core import servers_needed
from ._chart import Chart

# The marker of the chosen servers, which is whole even at the end of the axis.
HERE: dict[str, Any] = {"marker": "diamond", "default_size": 110, "apply_clip": False}
_MOST_WHOLE = 80  # whole numbers of servers that can be told apart along an axis


def ample_servers(traffic: float) -> float:
    """Where B has fallen too low to see on a linear axis."""
    return max(servers_needed(traffic, 1e-3), 3.0)


def sample_servers(chart: Chart, traffic: float, *wanted: float) -> tuple[Floats, Floats]:
    """Fit the x axis from zero to `wanted`, and give servers at which to draw a curve along it.

    Also gives the whole numbers on the axis, or none if they would crowd it.
    """
    chart.x.fit(wanted, zero=True, pad=(0.0, 0.15))
    top = min(chart.x.scale.max, checks.MAX_SIZE)
    # A large group's curve does all its bending within a few √a of its traffic.
    bend = np.clip(traffic + math.sqrt(traffic) * np.linspace(-6, 4, 41), 0, top)
    whole = np.arange(math.floor(top) + 1 if top <= _MOST_WHOLE else 0, dtype=float)
    return np.union1d(np.linspace(0, top, 121), bend), whole
