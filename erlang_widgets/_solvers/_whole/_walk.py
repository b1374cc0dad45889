"""Every Pareto point, by lowering the cap on blocking past one unit at a time."""

from array import array

import numpy as np

from ..._basics import Bools, Floats, Indices, Ints, checks
from .._splits import Splits
from ._path import Path, path_from
from ._units import BY_GAIN, Ladder, Units, blocking_ranks


def walk(ladder: Ladder, efficient: Floats, fair: Floats, log_highest: float) -> Path:
    """The frontier between two ends that differ. `log_highest` is ln β*."""
    checks.require_moves(int(np.abs(fair - efficient).sum()) // 2)
    low = _lowest_visited(ladder, efficient, fair, log_highest)
    high = np.maximum(efficient, fair) + 1.0
    units = ladder.units_between(low, high)

    ranks = blocking_ranks(units)
    last_rank = ranks[units.k == fair[units.group]].min()
    raised = np.argsort(ranks, kind="stable")[: np.count_nonzero(ranks < last_rank)]
    ends_tie = np.diff(ranks[raised], append=last_rank) > 0
    given = BY_GAIN.sort(units)[::-1]
    given = given[(units.k < efficient[units.group])[given]]
    allowance = min(ladder.most_new - np.maximum(efficient - ladder.held, 0.0).sum(), raised.size)
    point, gainer, giver = _exchanges(
        units, raised, ends_tie, given, efficient - low, int(allowance)
    )

    # The last point is x** itself, in which equal groups may have changed places. There is no
    # other if near-ties link β* to β**, each within rounding of the next.
    last = int(point[-1]) if point.size else 1
    point, gainer, giver = (values[point < last] for values in (point, gainer, giver))
    gained, lost = (np.bincount(groups, minlength=fair.size) for groups in (gainer, giver))
    rest = fair - efficient - gained + lost
    (closing,) = rest.nonzero()
    moves = (
        np.concatenate([point, point, np.full(closing.size, last)]),
        np.concatenate([gainer, giver, closing]),
        np.concatenate([np.ones(point.size), -np.ones(point.size), rest[closing]]),
    )
    origin = (high - low).cumsum() - high

    def look_up(group: Indices, k: Floats) -> Splits:
        return Splits(ladder.servers(group, k), units.log_b[(origin[group] + k).astype(np.intp)])

    return path_from(efficient, last + 1, moves, look_up)


def _lowest_visited(ladder: Ladder, efficient: Floats, fair: Floats, log_highest: float) -> Floats:
    """For each group, blocks that no Pareto point goes below.

    A group never passes β*, nor gives up a unit worth more than any that x** goes without.
    """
    dearest = ladder.units_at(fair).log_gain.max()
    top, depth = np.minimum(efficient, fair), np.full(fair.size, 4.0)
    low, todo = top.copy(), ladder.curves.groups
    while todo.size:
        low[todo] = np.maximum(ladder.lowest, top - depth)[todo]
        units = ladder.units(todo, low[todo])
        affordable = units.log_gain <= dearest + 1e-12 * (1 + abs(dearest)) + 16 * units.rounding
        todo = todo[(units.k > ladder.lowest[todo]) & affordable & (units.log_b <= log_highest)]
        depth[todo] *= 2.0
    return low


def _exchanges(
    units: Units, raised: Indices, ends_tie: Bools, given: Indices, slack: Floats, allowance: int
) -> tuple[Ints, Indices, Indices]:
    """The moves, as (point, gainer, giver).

    `raised` holds the units that the falling cap makes compulsory, in order; `given` the units of
    x*, cheapest first; `slack` each group's blocks above its floor; `allowance` the moves that x*
    leaves unused. A compulsory unit that its group lacks replaces the cheapest that is not
    compulsory, or the cheapest new one if it is new itself and no move is left. A group that has
    reached its floor stays on it, so `given` is read once for each of the two cases.
    """
    spare = slack.astype(np.int64).tolist()
    owners, is_new = units.group[given].data, units.new[given].data
    gone = bytearray(given.size)
    cheapest = iter(range(given.size)), iter(np.flatnonzero(units.new[given]).data)
    points, gainers, givers = array("q"), array("q"), array("q")
    point, changed = 1, False
    steps = zip(units.group[raised].data, units.new[raised].data, ends_tie.data, strict=True)
    for group, new, last in steps:
        if spare[group]:
            spare[group] -= 1
        else:
            at = next(queue := cheapest[new and not allowance])
            while gone[at] or not spare[owners[at]]:
                at = next(queue)
            gone[at], changed = True, True
            spare[owners[at]] -= 1
            allowance += is_new[at] - new
            points.append(point)
            gainers.append(group)
            givers.append(owners[at])
        if last and changed:
            point, changed = point + 1, False
    return np.asarray(points), np.asarray(gainers, np.intp), np.asarray(givers, np.intp)
