"""Whole servers as units to be ranked: unit k of a group takes it from k servers to k + 1."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ... import _erlang
from ..._basics import Floats, Ints, slices
from ..._erlang import log_rounding
from .._continuous import Groups

_CHUNK = 65_536


class Units(NamedTuple):
    """Units in order of group, then of k."""

    group: Ints
    servers: Floats  # k
    log_b: Floats  # at k servers
    log_gain: Floats  # of the weighted loss that the unit saves


def units_between(groups: Groups, low: Floats, high: Floats) -> Units:
    """Each group's units with `low` ≤ k < `high`."""
    counts = (high - low).astype(np.int64)
    group = np.repeat(np.arange(counts.size), counts)
    servers = np.arange(group.size) + (low - (counts.cumsum() - counts))[group]
    log_b, log_gain = np.empty_like(servers), groups.log_weights[group]
    for part in slices(group.size, _CHUNK):
        a, k = groups.traffic[group[part]], servers[part]
        log_b[part] = _erlang.log_b(a, k)
        # By Erlang's recursion a·(B(k) − B(k+1)) = B·s/(1 + s/a), where s = 1 + idle servers.
        idle = _erlang.idle_servers(a, k, log_b[part])
        log_gain[part] += (
            log_b[part] + np.log1p(idle) - np.logaddexp(0.0, np.log1p(idle) - np.log(a))
        )
    return Units(group, servers, log_b, log_gain)


def blocking_ranks(units: Units) -> Ints:
    """0 for the units of highest blocking, and one rank for those equal to within rounding."""
    return _ranks(units.log_b, log_rounding(units.log_b))


def by_blocking(groups: Groups, units: Units) -> Ints:
    """The order in which equity hands out units."""
    return np.argsort(-units.log_b, kind="stable")


def by_gain(groups: Groups, units: Units) -> Ints:
    """The order in which efficiency hands out units.

    Of two equal gains the worse-off group's comes first, or the split could be dominated. A large
    group in overload has true differences as small as rounding, so it ties only exactly.
    """
    rounding = 1e-13 * (1.0 + np.abs(units.log_gain)) * (groups.traffic[units.group] < 1e3)
    return np.lexsort((blocking_ranks(units), _ranks(units.log_gain, rounding)))


def hand_out(
    groups: Groups, order: Callable[[Groups, Units], Ints], floors: Floats, near: Floats
) -> Floats:
    """The split from giving out κ in `order` on top of `floors`.

    Only units within a window about the real-valued answer `near` are ranked. The order falls
    within each group, so an answer that touches no window's edge is the answer without windows.
    """
    centre, radius = np.rint(near), np.full(near.size, 3.0)
    while True:
        low, high = np.maximum(floors, centre - radius), centre + radius
        units = units_between(groups, low, high)
        chosen = order(groups, units)[: int(groups.kappa - low.sum())]
        servers = low + np.bincount(units.group[chosen], minlength=near.size)
        cramped = (servers == high) | ((servers == low) & (low > floors))
        if not cramped.any():
            return servers
        radius[cramped] *= 2.0


def _ranks(values: Floats, rounding: Floats) -> Ints:
    order = np.argsort(-values)
    ranks = np.zeros(values.size, dtype=np.int64)
    ranks[order[1:]] = np.cumsum(-np.diff(values[order]) > rounding[order[1:]])
    return ranks
