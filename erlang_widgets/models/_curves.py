"""Each group as the whole-server solver knows it: blocking at each number of servers."""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._basics import ConvergenceError, Floats, Indices, slices
from .._erlang import log_rounding

if TYPE_CHECKING:
    from ._base import Model

_CHUNK = 32_768  # parameters that a model is given at once
_PROBES = 2048  # a search of few groups tries about this many places in a round


class Saving(NamedTuple):
    """The erlangs that more servers save."""

    log: Floats
    rounding: Floats  # two logs this close are a tie
    doubt: Floats  # a log that is further than this above the one before it is not convex


class Curves:
    """Methods take flat arrays: which group, and its servers. A group may have no traffic."""

    def __init__(self, model: Model, traffic: Floats, parameter: Floats) -> None:
        self._model, self.traffic, self.parameter = model, traffic, parameter
        self.groups: Indices = np.arange(traffic.size)
        self._chunk = max(1, _CHUNK // math.prod(parameter.shape[1:]))

    @cached_property
    def least(self) -> Floats:
        """The fewest servers that a plan may give each group."""
        least, busy = np.zeros_like(self.traffic), self.traffic > 0
        least[busy] = self._model._least(self.traffic[busy], self.parameter[busy])
        return least

    @np.errstate(under="ignore")
    def log_blocking(self, group: Indices, servers: Floats) -> Floats:
        """−∞ where nothing is blocked."""
        log_b, busy = np.full(group.size, -np.inf), np.flatnonzero(self.traffic[group])
        for part in slices(busy.size, self._chunk):
            at = busy[part]
            a, p = self.traffic[group[at]], self.parameter[group[at]]
            log_b[at] = self._model._log_blocking(a, servers[at], p)
        if not (log_b <= 0).all():
            bad = int(np.argmin(log_b <= 0))
            raise ConvergenceError(
                f"{self._model._spec.title} gave no blocking for "
                f"{self.traffic[group[bad]]:.17g} Erl on {servers[bad]:.17g} servers"
            )
        return log_b

    @np.errstate(under="ignore")
    def saving(self, group: Indices, servers: Floats, log_b: Floats, step: int) -> Saving:
        """What `step` servers more would save, where the blocking is now `log_b`."""
        result = Saving(np.full(group.size, -np.inf), np.zeros(group.size), np.zeros(group.size))
        some = np.flatnonzero(log_b > -np.inf)
        for part in slices(some.size, self._chunk):
            at = some[part]
            g, x, log = group[at], servers[at], log_b[at]
            own = (
                self._model._saving(self.traffic[g], x, self.parameter[g], log)
                if step == 1
                else None
            )
            for whole, values in zip(result, own or self._difference(g, x, log, step), strict=True):
                whole[at] = values
        return result

    def servers_for(self, log_cap: Floats | float, enough: Floats | float = np.inf) -> Floats:
        """The fewest whole servers that meet each cap to within rounding, up to `enough`."""
        cap = np.broadcast_to(log_cap + log_rounding(log_cap), self.traffic.shape)
        low, high = self.least - 1.0, np.where((cap < 0) & (self.traffic > 0), enough, self.least)
        reach = np.ceil(self.traffic + (2.0 + np.sqrt(-2.0 * cap)) * np.sqrt(self.traffic) + 8.0)
        close = bool(np.isfinite(enough).all())
        while (todo := np.flatnonzero(high - low > 1)).size:  # `low` fails and `high` meets it
            if reach[todo].max() > 1e15:
                raise ValueError("no number of servers up to 1e15 gives so little blocking")
            span = np.where(np.isinf(high), reach, high - low - 1.0)[todo, None]
            count = int(min(span.max(), 48, max(2, _PROBES // todo.size)))
            shares = np.arange(1, count + 1) / (count + np.isfinite(high[todo, None]))
            x = low[todo, None] + np.ceil(span * shares)
            if close:  # a known bound is seldom far off
                steps = 2.0 ** np.arange(min(count, 8))
                x, close = np.maximum(high[todo, None] - steps, low[todo, None] + 1.0), False
            log_b = self.log_blocking(todo.repeat(x.shape[1]), x.ravel()).reshape(x.shape)
            meets = log_b <= cap[todo, None]
            high[todo] = np.minimum(high[todo], np.where(meets, x, np.inf).min(axis=1))
            below = ~meets & (x < high[todo, None])
            low[todo] = np.maximum(low[todo], np.where(below, x, -1.0).max(axis=1))
            reach[np.isinf(high)] *= 4.0
        return high

    def _difference(self, group: Indices, x: Floats, log_b: Floats, step: int) -> Saving:
        """The saving as a difference of two blockings. The second is often the next one given."""
        after = np.roll(log_b, -1)
        apart = np.flatnonzero((np.roll(group, -1) != group) | (np.roll(x, -1) != x + step))
        after[apart] = self.log_blocking(group[apart], x[apart] + step)
        noise = 2e-16 - 1e-15 * log_b
        fall = np.maximum(-np.expm1(after - log_b), noise)
        log_saving = np.log(self.traffic[group]) + log_b + np.log(fall)
        rounding = 1e-13 * (1.0 + np.abs(log_saving)) + 4.0 * noise / fall
        return Saving(log_saving, rounding, 1e-9 * (1.0 - log_b) + 1e-11 * (1.0 - log_b) / fall)
