"""Blocks of servers as units to be ranked: unit k of a group takes it from k blocks to k + 1."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._basics import Bools, ConvergenceError, Floats, Indices, Ints
from ..._erlang import log_rounding
from ...models import Curves

NOTHING = -1e300  # stands for the log of 0, so that such logs tie and can be subtracted
_LONGEST_CHAIN = 8.0  # near-ties share a rank over at most this many roundings


class Units(NamedTuple):
    """Units in order of group, then of k."""

    group: Indices
    k: Floats
    log_b: Floats  # at k blocks
    log_gain: Floats  # of the weighted loss that the unit saves
    rounding: Floats  # of `log_gain`
    new: Bools  # whether the group lacks the unit today


class Ladder(NamedTuple):
    """A problem counted in blocks: with k of them, a group has `base` + `step`·k servers."""

    curves: Curves
    log_weights: Floats
    base: Floats
    step: int
    lowest: Floats
    highest: Floats
    total: float
    held: Floats  # today
    moves: float  # the most that groups may give up of what they hold

    @property
    def log_costs(self) -> Floats:
        with np.errstate(divide="ignore"):
            return self.log_weights + np.log(self.curves.traffic)

    @property
    def most_new(self) -> float:
        """The limit on moves, as a limit on the units that groups gain."""
        return self.moves + self.total - self.held.sum()

    def servers(self, group: Indices | slice, k: Floats) -> Floats:
        return self.base[group] + self.step * k

    def blocks_for(self, servers: Floats) -> Floats:
        return np.maximum(self.lowest, np.ceil((servers - self.base) / self.step))

    def log_b(self, group: Indices, k: Floats) -> Floats:
        return np.maximum(self.curves.log_blocking(group, self.servers(group, k)), NOTHING)

    def units(self, group: Indices, k: Floats, gains: bool = True) -> Units:
        servers, new = self.servers(group, k), k >= self.held[group]
        log_b = self.curves.log_blocking(group, servers)
        if not gains:
            return Units(group, k, np.maximum(log_b, NOTHING), k[:0], k[:0], new)
        saving = self.curves.saving(group, servers, log_b, self.step)
        log_gain = np.maximum(saving.log + self.log_weights[group], NOTHING)
        rises = (np.diff(log_gain) > saving.doubt[1:] + saving.doubt[:-1]) & (np.diff(group) == 0)
        if rises.any():
            at = int(rises.argmax()) + 1
            raise ConvergenceError(
                f"blocking is not convex for {self.curves.traffic[group[at]]:.15g} Erl near "
                f"{servers[at]:,.0f} servers under this model, so no plan is sure to be best"
            )
        return Units(group, k, np.maximum(log_b, NOTHING), log_gain, saving.rounding, new)

    def units_at(self, k: Floats) -> Units:
        return self.units(self.curves.groups, k)

    def units_between(self, low: Floats, high: Floats, gains: bool = True) -> Units:
        """Each group's units with `low` ≤ k < `high`."""
        counts = (high - low).astype(np.intp)
        group = self.curves.groups.repeat(counts)
        return self.units(
            group, np.arange(group.size) + (low - counts.cumsum() + counts)[group], gains
        )


class Order(NamedTuple):
    """A way to rank units, best first. Within a group, they keep the order of k."""

    sort: Callable[[Units], Indices]
    needs_gains: bool


def blocking_ranks(units: Units) -> Ints:
    """0 for the units of highest blocking, and one rank for those equal to within rounding."""
    return _falling(units, _ranks(units.log_b, log_rounding(units.log_b)))


def _by_blocking(units: Units) -> Indices:
    return np.argsort(_falling(units, _ranks(units.log_b, np.zeros_like(units.k))), kind="stable")


def _by_gain(units: Units) -> Indices:
    """Of two equal gains the worse-off group's comes first, or the split could be dominated.

    If the groups are also equally well off, a unit stays where it is today.
    """
    gain = _falling(units, _ranks(units.log_gain, units.rounding))
    return np.argsort(2 * (gain * gain.size + blocking_ranks(units)) + units.new, kind="stable")


BY_BLOCKING, BY_GAIN = Order(_by_blocking, False), Order(_by_gain, True)


def _ranks(values: Floats, rounding: Floats) -> Ints:
    order = np.argsort(-values)
    values, rounding = values[order], rounding[order]
    starts = np.ones(values.size, dtype=bool)
    starts[1:] = values[:-1] - values[1:] > rounding[1:]
    if not starts.all():
        head = np.flatnonzero(starts)[starts.cumsum() - 1]
        reach = _LONGEST_CHAIN * np.maximum(rounding[head], rounding) + 1e-300
        starts[1:] |= np.diff((values[head] - values) // reach) > 0
    ranks = np.empty(values.size, dtype=np.int64)
    ranks[order] = starts.cumsum() - 1
    return ranks


def _falling(units: Units, ranks: Ints) -> Ints:
    """`ranks`, without any rise within a group that rounding has caused."""
    offset = units.group.astype(np.int64) * ranks.size
    return np.maximum.accumulate(ranks + offset) - offset
