"""The exact frontier in whole servers, for groups that are known only by their curves."""

from bisect import bisect_left
from functools import cached_property

import numpy as np

from ..._basics import Floats, Indices
from ..._erlang import log_rounding
from .._splits import Splits
from .._tradeoff import Tradeoff
from ._hand_out import best_split, hand_out
from ._path import Path, path_from
from ._units import BY_BLOCKING, BY_GAIN, Ladder, Order
from ._walk import walk

# Up to so many moves, and more for each group, listing the frontier is quicker than searching it.
_CHEAP_MOVES, _CHEAP_MOVES_EACH = 5_000, 20


class WholeSolver:
    """Solves one feasible problem, and remembers its ends and its frontier."""

    def __init__(self, ladder: Ladder) -> None:
        self._ladder = ladder

    @cached_property
    def efficient(self) -> Splits:
        return self._above(self._ladder.lowest)

    @cached_property
    def fair(self) -> Splits:
        """x**: the least loss among the many splits that share the least worst blocking."""
        even = best_split(self._ladder, BY_BLOCKING, self._ladder.lowest)
        log_cap = _worst(self._split(even))
        if _worst(self.efficient) <= log_cap + log_rounding(log_cap):
            return self.efficient
        return self._above(self._floors(log_cap, even))

    def under_cap(self, log_cap: float) -> Splits:
        """The Pareto point for a cap between β** and β*."""
        if self._cheap_to_list:
            meets = self._worst_on_path <= log_cap + log_rounding(log_cap)
            return self.path.row(int(meets.argmax()) if meets.any() else meets.size - 1)
        return self._above(self._floors(log_cap, self._blocks(self.fair)))

    def with_one_more(self, split: Splits, log_cap: float) -> Splits:
        """What the Pareto point `split` becomes with one block more, if any group has room."""
        k = self._blocks(split)
        room = k < self._ladder.highest
        gains = np.where(room, self._ladder.units_at(k).log_gain, -np.inf)
        return self._split(k + (room & (np.arange(k.size) == gains.argmax())))

    @cached_property
    def path(self) -> Path:
        """Every non-dominated split."""
        if self.fair is self.efficient:
            groups = self._ladder.curves.groups
            return Path(1, groups, np.zeros(groups.size, dtype=np.int64), *self.fair)
        ends = self._blocks(self.efficient), self._blocks(self.fair)
        return walk(self._ladder, *ends, _worst(self.efficient))

    def compromise(self, equity_weight: float) -> Splits:
        find = self._either_side_listed if self._cheap_to_list else self._either_side_searched
        return min(find(equity_weight), key=lambda s: max(self._distances(s, equity_weight)))

    def ends_for(self, totals: Floats) -> tuple[Floats, Floats]:
        """The logs of the least loss and worst blocking, for rising, feasible `totals`."""
        ladder = self._ladder
        if totals[-1] - totals[0] > min(totals.size * (1000 + 50 * ladder.base.size), 2e6):
            halves = [self.ends_for(half) for half in np.array_split(totals, 2)]
            log_loss, log_worst = np.hstack(halves)
            return log_loss, log_worst
        efficient, even = self._growth(BY_GAIN, totals), self._growth(BY_BLOCKING, totals)
        log_loss = efficient.log_sum(efficient.log_b + ladder.log_costs[efficient.group])
        return log_loss, even.max(even.log_b)

    def _growth(self, order: Order, totals: Floats) -> Path:
        """The best split of each total. Each holds the one before, and the next units in order."""
        ladder = self._ladder
        first = best_split(ladder._replace(total=totals[0]), order, ladder.lowest)
        last = hand_out(ladder, order, first, ladder.highest, totals[-1])
        units = ladder.units_between(first, last, order.needs_gains)
        gainers = units.group[order.sort(units)]
        point = (totals - totals[0]).searchsorted(np.arange(gainers.size), side="right")
        moves = point.astype(np.int64), gainers, np.ones(gainers.size)
        return path_from(first, totals.size, moves, self._look_up)

    @cached_property
    def _scale(self) -> Tradeoff:
        return Tradeoff(self._ladder.log_costs, self.efficient, self.fair)

    @cached_property
    def _cheap_to_list(self) -> bool:
        moved = np.abs(self._blocks(self.fair) - self._blocks(self.efficient))
        return bool(moved.sum() <= _CHEAP_MOVES + _CHEAP_MOVES_EACH * moved.size)

    @cached_property
    def _worst_on_path(self) -> Floats:
        return self.path.max(self.path.log_b)

    def _look_up(self, group: Indices, k: Floats) -> Splits:
        return Splits(self._ladder.servers(group, k), self._ladder.log_b(group, k))

    def _split(self, k: Floats) -> Splits:
        return self._look_up(self._ladder.curves.groups, k)

    def _blocks(self, split: Splits) -> Floats:
        return (split.servers - self._ladder.base) / self._ladder.step

    def _floors(self, log_cap: float, enough: Floats) -> Floats:
        """The blocks that meet a cap, which `enough` are taken to do."""
        ladder = self._ladder
        servers = ladder.curves.servers_for(log_cap, ladder.servers(slice(None), enough))
        return ladder.blocks_for(servers)

    def _above(self, floors: Floats) -> Splits:
        return self._split(best_split(self._ladder, BY_GAIN, floors))

    def _distances(self, split: Splits, equity_weight: float) -> tuple[float, float]:
        in_loss, in_blocking = self._scale.tchebycheff(split.log_b[None], equity_weight)
        return float(in_loss[0]), float(in_blocking[0])

    def _past_balance(self, split: Splits, equity_weight: float) -> bool:
        in_loss, in_blocking = self._distances(split, equity_weight)
        return in_loss > in_blocking

    def _either_side_listed(self, equity_weight: float) -> tuple[Splits, Splits]:
        """The neighbours between which the larger weighted distance changes sides."""
        path = self.path

        def past(point: int) -> bool:
            return self._past_balance(path.row(point), equity_weight)

        after = bisect_left(range(path.points), True, 1, path.points - 1, key=past)
        return path.row(after - 1), path.row(after)

    def _either_side_searched(self, equity_weight: float) -> tuple[Splits, Splits]:
        """The same, by bisection on the cap."""
        upper, lower = self.efficient, self.fair
        below = _worst(lower)  # no point lies between `lower` and this cap
        sparse = False
        while True:
            above = _worst(upper) - 4 * log_rounding(_worst(upper) - 1e-300)
            if above <= below:
                return upper, lower
            # When halving finds no new point, try the very next one, which is what ends the search.
            cap = above if sparse else 0.5 * (below + above)
            point = self.under_cap(cap)
            sparse = not sparse and _worst(point) <= below + log_rounding(below)
            if self._past_balance(point, equity_weight):
                lower, below = point, cap
            else:
                upper = point


def _worst(split: Splits) -> float:
    return float(split.log_b.max())
