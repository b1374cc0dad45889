"""A long series of splits, each a few moves from the one before, without a row for each."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._basics import Floats, Indices, Ints
from .._splits import Splits


class Path(NamedTuple):
    """Spells in order of group, then of point: from `first` on, `group` has `servers`."""

    points: int
    group: Indices
    first: Ints
    servers: np.ndarray
    log_b: Floats

    @property
    def groups(self) -> int:
        return int(self.group[-1]) + 1

    def row(self, point: int) -> Splits:
        now = (self.first <= point) & (point < self._ends)
        return Splits(self.servers[now], self.log_b[now])

    def table(self, values: np.ndarray) -> np.ndarray:
        """`values` of the spells, with a row for each point and a column for each group."""
        lengths = (self._ends - self.first).astype(np.intp)
        return np.ascontiguousarray(values.repeat(lengths).reshape(-1, self.points).T)

    def sum(self, values: Floats) -> Floats:
        """For each point, the sum of the `values` of its spells."""
        return self._over_points(np.add, values, 0.0)

    def max(self, values: Floats) -> Floats:
        return self._over_points(np.maximum, values, -np.inf)

    @np.errstate(under="ignore")
    def log_sum(self, logs: Floats) -> Floats:
        top = logs.max()
        if top > -np.inf and (sums := self.sum(np.exp(logs - top))).min() > 1e-250:
            return top + np.log(sums)
        return self._over_points(np.logaddexp, logs, -np.inf)

    @property
    def _ends(self) -> Ints:
        following = np.append(self.first[1:], 0)
        return np.where(following > 0, following, self.points)

    def _over_points(self, combine: np.ufunc, values: Floats, nothing: float) -> Floats:
        """Cuts each spell into runs of 1, 2, 4… points. A running total would lose digits."""
        if self.points * self.groups <= 8 * values.size + 20_000:
            return combine.reduce(self.table(values), axis=1)
        start, end = self.first, self._ends
        levels: list[Floats] = []
        while start.size:
            runs = np.full((self.points >> len(levels)) + 1, nothing)
            for odd, run in ((start & 1 > 0, start), (end & 1 > 0, end - 1)):
                combine.at(runs, run[odd].astype(np.intp), values[odd])
            levels.append(runs)
            start, end = (start + 1) >> 1, end >> 1
            longer = start < end
            start, end, values = start[longer], end[longer], values[longer]
        result = levels.pop()
        for runs in reversed(levels):
            result = combine(runs, result.repeat(2)[: runs.size])
        return result[: self.points]


def path_from(
    start: Floats,
    points: int,
    moves: tuple[Ints, Indices, Floats],
    look_up: Callable[[Indices, Floats], Splits],
) -> Path:
    """From the blocks at point 0, and `moves` as (point, group, change in blocks).

    `look_up` gives the servers and the blocking of groups with so many blocks.
    """
    point, group, change = moves
    groups = np.arange(start.size)
    key = np.concatenate([groups, group]).astype(np.int64) * points
    key[start.size :] += point
    order = key.argsort(kind="stable")
    key, running = key[order], np.concatenate([np.zeros_like(start), change])[order].cumsum()
    before = running[key.searchsorted(groups.astype(np.int64) * points)]
    settled = np.append(key[1:] != key[:-1], True)
    owner, first = np.divmod(key[settled], points)
    owner = owner.astype(np.intp)
    return Path(points, owner, first, *look_up(owner, running[settled] + (start - before)[owner]))
