"""The load changes through the day, or is known only as a set of forecasts."""

import math
from typing import Any

import numpy as np

from .._basics import Floats, amounts, checks
from .._erlang import log_blocking
from ._base import Model, Names, mean
from ._spec import Spec


class Varying(Model):
    """The load follows a `profile`, with the same servers throughout and Erlang B in each period.

    A profile holds relative loads in equal periods, or equally likely forecasts. Only its shape
    counts: the traffic is the mean load. A flat list is shared by all groups; a table has a row
    for each. Periods should be long against the holding time.

    >>> found = Varying([0.7, 1.3]).measures(15, 20)
    >>> round(found["blocking"], 4), round(found["peak_blocking"], 4)
    (0.0961, 0.1463)
    """

    _spec = Spec(
        "varying",
        "Varying load",
        "Arrivals come at random, at a rate that changes from period to period while the servers "
        "stay the same. Periods are long against the holding time, and an arrival that finds "
        "every server busy leaves and does not try again.",
        "profile",
        "profile",
        axes=1,
    )

    def __init__(self, profile: Any) -> None:
        super().__init__(profile)

    @property
    def profile(self) -> Any:
        return self._argument

    def _read(self, argument: Any, names: Names) -> Floats:
        rows = argument if isinstance(argument, list | tuple) else ()
        lengths = {len(row) for row in rows if np.ndim(row) == 1}
        if len(lengths) > 1:
            raise ValueError(
                "profile must have the same number of periods for every group, "
                f"not {min(lengths)} for some and {max(lengths)} for others"
            )
        for name, row in zip(names or (), rows, strict=False):
            amounts(row, f"profile[{name!r}]", limit=math.inf)
        loads = amounts(argument, "profile", limit=math.inf)
        if not (loads.ndim and loads.size):
            raise ValueError(
                "profile must be a list with the relative load in each period, "
                f"such as [0.7, 1.3], not {argument!r:.60}"
            )
        return loads

    def _check(self, traffic: Floats, p: Floats, names: Names) -> None:
        if (empty := np.flatnonzero((traffic > 0) & ~p.any(axis=-1))).size:
            shape = traffic.shape if self._group_axes else ()
            raise ValueError(
                f"{checks.place('profile', shape, empty[0], names)} is 0 in every period, but the "
                f"traffic is {traffic.flat[empty[0]]:.15g} Erl: give some period a load above 0"
            )

    def _log_blocking(self, a: Floats, x: Floats, p: Floats) -> Floats:
        shares = _shares(p)
        loads = a[:, None] * (shares * p.shape[1])
        logs = log_blocking(loads, np.broadcast_to(x[:, None], loads.shape))
        top = logs.max(axis=1)
        log = top + np.log((shares * np.exp(logs - top[:, None])).sum(axis=1))
        served = -(shares * np.expm1(logs)).sum(axis=1)
        return np.where(served < 0.5, np.log1p(-served.clip(0.0, 0.5)), log)

    def _measures(self, a: Floats, x: Floats, p: Floats, log_b: Floats) -> dict[str, Floats]:
        peak = a * (_shares(p).max(axis=1) * p.shape[1])
        return {"peak_blocking": np.exp(log_blocking(peak, x))}

    def _pooled(self, values: Floats, traffic: Floats, arrivals: Floats) -> Floats:
        if (values == values[0]).all():
            return values[0]
        return np.maximum(mean(_shares(values), traffic), 0.0) * values.shape[1]  # the loads add


def _shares(loads: Floats) -> Floats:
    """Each period's share of its row, or 0 in an empty row."""
    scaled = loads / np.maximum(loads.max(axis=1, keepdims=True), 5e-324)
    return scaled / np.maximum(scaled.sum(axis=1, keepdims=True), 1.0)
