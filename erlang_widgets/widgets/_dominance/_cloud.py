"""Every whole split of a small problem, with its two objectives."""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np

from ..._basics import Bools
from ...core import log_erlang_b

MOST_SPLITS = 1000
_TIE = 1e-12  # Logarithms this close are equal: equal groups add up their losses in any order.

Split = tuple[int, ...]


class Cloud:
    """The arrays have a row for each of the `splits`. Logarithms stay finite where B underflows."""

    def __init__(self, traffic: Sequence[float], kappa: int) -> None:
        places, fences = kappa + len(traffic) - 1, len(traffic) - 1
        if math.comb(places, fences) > MOST_SPLITS:
            raise ValueError(
                f"{kappa:,} servers have more than {MOST_SPLITS:,} splits among {len(traffic):,} "
                "groups, which is too many to draw. FrontierWidget shows the Pareto points of a "
                "problem of any size."
            )
        # Stand the servers in a row, with a fence between one group's and the next's.
        servers = np.diff(list(combinations(range(places), fences)), prepend=-1, append=places) - 1
        self.splits: list[Split] = list(map(tuple, servers.tolist()))
        self.log_blocking = log_erlang_b(traffic, servers)
        self.log_worst = self.log_blocking.max(axis=1)
        self.log_lost = np.logaddexp.reduce(self.log_blocking + np.log(traffic), axis=1)

        gaps = np.array([logs[:, None] - logs for logs in (self.log_worst, self.log_lost)])
        self.dominates: Bools = (gaps.max(axis=0) <= _TIE) & (gaps.min(axis=0) < -_TIE)
        self.pareto: Bools = np.asarray(~self.dominates.any(axis=0))

    def those(self, chosen: Bools) -> tuple[Split, ...]:
        return tuple(self.splits[i] for i in np.flatnonzero(chosen))

    def best_under(self, cap: float) -> int | None:
        """The row that loses least with no blocking above `cap`: of equals, the fairest."""
        rows = np.flatnonzero(self.pareto & (self.log_worst <= math.log(cap) + _TIE))
        return int(rows[self.log_lost[rows].argmin()]) if rows.size else None
