"""The exact frontier in whole servers.

Lost traffic is convex in the servers, so handing each next server to the largest gain is optimal,
above any floors. The real-valued answers only say where to look.
"""

from array import array
from functools import cached_property

import numpy as np

from ..._basics import Bools, Floats, Ints, require_cells
from ..._erlang import log_b, log_rounding, whole_servers_at
from .._continuous import ContinuousSolver, Groups, least_loss
from .._splits import Splits
from .._tradeoff import Tradeoff
from . import _units

# Up to here, listing the frontier is quicker than searching it.
_CHEAP_CELLS, _CHEAP_MOVES = 100_000, 5_000
_TOO_MANY = "use pareto_point() or compromise() for single points, or integer=False"


class WholeSolver:
    """Solves one problem with whole κ and minimums, and remembers its ends and its frontier."""

    def __init__(self, groups: Groups) -> None:
        self.groups = groups
        self._relaxed = ContinuousSolver(groups)

    @cached_property
    def efficient(self) -> Splits:
        near = self._relaxed.efficient.servers
        return self._split(_units.hand_out(self.groups, _units.by_gain, self.groups.minimums, near))

    @cached_property
    def fair(self) -> Splits:
        """x**: the least loss among the many splits that share the least worst blocking."""
        near = self._relaxed.fair.servers
        even = _units.hand_out(self.groups, _units.by_blocking, self.groups.minimums, near)
        log_cap = _worst(self._split(even))
        if _worst(self.efficient) <= log_cap + log_rounding(log_cap):
            return self.efficient
        return self._above(np.minimum(self.floors(log_cap), even))

    def floors(self, log_cap: float) -> Floats:
        a = self.groups.traffic
        return np.maximum(self.groups.minimums, whole_servers_at(a, np.full(a.size, log_cap)))

    def under_cap(self, log_cap: float) -> Splits:
        """The Pareto point for a cap between β** and β*."""
        if self._cheap_to_list:
            meets = self._all_points.log_b.max(axis=1) <= log_cap + log_rounding(log_cap)
            return self._all_points.row(int(meets.argmax()) if meets.any() else -1)
        return self._above(np.minimum(self.floors(log_cap), self.fair.servers))

    def with_one_more(self, split: Splits, log_cap: float) -> Splits:
        """What the Pareto point `split` becomes when κ is one larger, whatever its cap."""
        gains = _units.units_between(self.groups, split.servers, split.servers + 1).log_gain
        return self._split(split.servers + (np.arange(gains.size) == gains.argmax()))

    def frontier(self, points: int) -> Splits:
        """Every non-dominated split, whatever `points` is."""
        return self._all_points

    def compromise(self, equity_weight: float) -> Splits:
        candidates = self._all_points if self._cheap_to_list else self._either_side(equity_weight)
        distance = np.maximum(*self._scale.tchebycheff(candidates.log_b, equity_weight))
        return candidates.row(int(distance.argmin()))

    @cached_property
    def _scale(self) -> Tradeoff:
        return Tradeoff(self.groups.log_costs, self.efficient, self.fair)

    @cached_property
    def _cheap_to_list(self) -> bool:
        moved = np.abs(self.fair.servers - self.efficient.servers)
        return bool(0.5 * moved.sum() * moved.size <= _CHEAP_CELLS and moved.sum() <= _CHEAP_MOVES)

    def _split(self, servers: Floats) -> Splits:
        return Splits(servers, log_b(self.groups.traffic, servers))

    def _above(self, floors: Floats) -> Splits:
        near = least_loss(self.groups._replace(minimums=floors), self.efficient.servers)
        return self._split(_units.hand_out(self.groups, _units.by_gain, floors, near.servers))

    def _either_side(self, equity_weight: float) -> Splits:
        """By bisection, the neighbours between which the larger weighted distance changes sides."""
        upper, lower = self.efficient, self.fair
        below = _worst(lower)  # no point lies between `lower` and this cap
        sparse = False
        while True:
            above = _worst(upper) - 4 * log_rounding(_worst(upper) - 1e-300)
            if above <= below:
                break
            # When halving finds no new point, try the very next one, which is what ends the search.
            cap = above if sparse else 0.5 * (below + above)
            point = self.under_cap(cap)
            sparse = not sparse and _worst(point) <= below + log_rounding(below)
            in_loss, in_blocking = self._scale.tchebycheff(point.log_b[None], equity_weight)
            if in_loss[0] > in_blocking[0]:
                lower, below = point, cap
            else:
                upper = point
        return _stack(upper, lower)

    def _fewest_points(self) -> int:
        """A lower bound: each server that a group gains is a new point, but for ties."""
        gained = self.fair.servers - np.maximum(self.efficient.servers, 1.0)
        distinct, kind = np.unique(self.groups.traffic, return_inverse=True)
        most = np.zeros_like(distinct)
        np.maximum.at(most, kind, gained)
        return 1 + int(most.sum())

    @cached_property
    def _all_points(self) -> Splits:
        if self.fair is self.efficient:
            return _stack(self.fair)
        size = self.groups.traffic.size
        require_cells(size, self._fewest_points(), _TOO_MANY)
        first, low = self.efficient.servers, self._lowest_visited()
        units = _units.units_between(self.groups, low, np.maximum(first, self.fair.servers) + 1)

        ranks = _units.blocking_ranks(units)
        last_rank = ranks[units.servers == self.fair.servers[units.group]].min()
        raised = np.argsort(ranks, kind="stable")[: np.count_nonzero(ranks < last_rank)]
        ends_tie = np.diff(ranks[raised], append=last_rank) > 0
        given = _units.by_gain(self.groups, units)[::-1]
        given = given[(units.servers < first[units.group])[given]]
        point, gainer, giver = _walk(units.group[raised], ends_tie, units.group[given], first - low)

        if not point.size:  # near-ties link β* to β**, each within rounding of the next
            return _stack(self.efficient, self.fair)
        require_cells(size, int(point[-1]) + 1, _TOO_MANY)
        servers = np.zeros((point[-1] + 1, size))
        servers[0] = first
        np.add.at(servers, (point, gainer), 1.0)
        np.add.at(servers, (point, giver), -1.0)
        servers.cumsum(axis=0, out=servers)
        servers[-1] = self.fair.servers  # the same point, but equal groups may have changed places
        starts = np.searchsorted(units.group, np.arange(size))
        return Splits(servers, units.log_b[(servers + (starts - low)).astype(np.int64)])

    def _lowest_visited(self) -> Floats:
        """For each group, servers that no Pareto point goes below.

        A group never passes β*, nor gives up a unit worth more than any that x** goes without.
        """
        groups, fair = self.groups, self.fair.servers
        dearest = _units.units_between(groups, fair, fair + 1).log_gain.max()
        top, depth = np.minimum(self.efficient.servers, fair), np.full(fair.size, 4.0)
        while True:
            low = np.maximum(groups.minimums, top - depth)
            units = _units.units_between(groups, low, low + 1)
            affordable = units.log_gain <= dearest + 1e-12 * (1.0 + abs(dearest))
            deeper = (low > groups.minimums) & affordable & (units.log_b <= _worst(self.efficient))
            if not deeper.any():
                return low
            depth[deeper] *= 2.0


def _walk(raised: Ints, ends_tie: Bools, givers: Ints, slack: Floats) -> tuple[Ints, ...]:
    """Lower the cap past every unit in turn, and list the moves as (point, gainer, giver).

    `raised` holds the groups whose floors rise by one, in order; `givers` the groups of the units
    of x*, cheapest first; `slack` each group's servers above its floor. A group that has reached
    its floor stays on it, so each list is read once.
    """
    spare, cheapest = slack.astype(int).tolist(), iter(givers.data)
    points, gainers, donors = array("q"), array("q"), array("q")
    point = 1
    for group, last in zip(raised.data, ends_tie.data, strict=True):
        if spare[group]:
            spare[group] -= 1
        else:
            gainers.append(group)
        if last and len(gainers) > len(donors):
            while len(gainers) > len(donors):
                donor = next(cheapest)
                if spare[donor]:
                    spare[donor] -= 1
                    donors.append(donor)
                    points.append(point)
            point += 1
    return np.asarray(points), np.asarray(gainers), np.asarray(donors)


def _worst(split: Splits) -> float:
    return float(split.log_b.max())


def _stack(*splits: Splits) -> Splits:
    return Splits(*map(np.array, zip(*splits, strict=True)))
