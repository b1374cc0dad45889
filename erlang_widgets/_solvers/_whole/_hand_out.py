"""The best split above given floors: the best units, taken in order until none are left.

Lost traffic is convex in the servers, so each group's units come in falling order, and taking the
best is optimal. A limit on moves is a limit on how many of the units are new to their groups. The
allowed sets of units then form a matroid, for which taking the best is still optimal.
"""

import numpy as np

from ..._basics import Floats
from ._units import Ladder, Order

_SAMPLES = 16
_DEVIATIONS = np.array([-8, -4, -2.5, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 2, 2.7, 3.5, 5, 8, 14])
_EVEN = (np.arange(_SAMPLES) + 0.5) / _SAMPLES
_FEW_UNITS = 600


def best_split(ladder: Ladder, order: Order, floors: Floats) -> Floats:
    """Each group's blocks, within every constraint, which some split above `floors` must meet."""
    free = hand_out(ladder, order, floors, ladder.highest, ladder.total)
    held, highest = ladder.held, ladder.highest
    if np.maximum(held - free, 0.0).sum() <= ladder.moves:
        return free
    # Every move is used, so who gains and who gives are two separate questions.
    up = np.maximum(floors, held), np.maximum(highest, held), held.sum() + ladder.most_new
    down = np.minimum(floors, held), np.minimum(highest, held), held.sum() - ladder.moves
    return hand_out(ladder, order, *up) + hand_out(ladder, order, *down) - held


def hand_out(ladder: Ladder, order: Order, floors: Floats, tops: Floats, total: float) -> Floats:
    """The split of `total` blocks between `floors` and `tops`, whatever it moves.

    Only units within windows are ranked. An answer that touches no window's edge is the answer
    without windows.
    """
    spare = total - floors.sum()
    if spare == 0:
        return floors
    tops = np.minimum(tops, floors + spare)
    inner_low, inner_high = _bracket(ladder, order, floors, tops, total)
    margin = np.ones(floors.size)
    while True:
        low, high = np.maximum(floors, inner_low - margin), np.minimum(tops, inner_high + margin)
        units = ladder.units_between(low, high, order.needs_gains)
        chosen = order.sort(units)[: int(total - low.sum())]
        k = low + np.bincount(units.group[chosen], minlength=low.size).astype(np.float64)
        cramped = ((k == high) & (high < tops)) | ((k == low) & (low > floors))
        if not cramped.any():
            return k
        margin[cramped] *= 4.0


def _bracket(
    ladder: Ladder, order: Order, low: Floats, high: Floats, total: float
) -> tuple[Floats, Floats]:
    """Narrow each group's range by ranking a sample of its units, until few are left.

    A sampled unit is surely taken if there is room for all that might come before it, and surely
    left if those that must come before it fill the total.
    """
    a = ladder.curves.traffic[:, None]
    k = (a + _DEVIATIONS * np.sqrt(a + 1.0) - ladder.base[:, None]) / ladder.step
    while (width := (high - low).sum()) > max(_FEW_UNITS, 6 * low.size):
        k = np.floor(k).clip(low[:, None], high[:, None] - 1.0)
        distinct = (np.diff(k, prepend=-np.inf) > 0) & (high > low)[:, None]
        group, k = distinct.nonzero()[0], k[distinct]
        first = np.diff(group, prepend=-1) > 0
        last = np.roll(first, -1)
        before = k - np.where(first, low[group] - 1.0, np.roll(k, 1))
        after = np.where(last, high[group], np.roll(k, -1)) - k

        ranked = order.sort(ladder.units(group, k, order.needs_gains))
        room = total - low.sum()
        taken = ranked[after[ranked].cumsum() + (before[first] - 1.0).sum() - after[ranked] < room]
        left = ranked[before[ranked].cumsum() > room]
        low, high = low.copy(), high.copy()
        np.maximum.at(low, group[taken], k[taken] + 1.0)
        np.minimum.at(high, group[left], k[left])
        if (high - low).sum() == width and a.size == 0:
            break
        a, k = a[:0], low[:, None] + (high - low)[:, None] * _EVEN
    return low, high
