"""The frontier for real numbers of servers."""

from functools import cached_property

import numpy as np

from ..._basics import Floats
from .._splits import Splits, row_blocks
from .._tradeoff import Tradeoff
from . import _newton
from ._interpolant import Interpolant
from ._newton import Groups

_PILOT_POINTS = 14
_UNEVEN = 2.0  # a gap this many times the mean makes the points be spread again
_RESPREADS = 4
_EVEN = np.array([0.25, 0.5, 0.75])
_CROWD = np.outer([-1.0, 1.0], [1e-1, 1e-2, 1e-3, 1e-5, 1e-8]).ravel()


class ContinuousSolver:
    """Solves one problem, and remembers its two ends and the rough shape of the curve between."""

    def __init__(self, groups: Groups) -> None:
        self.groups = groups

    @cached_property
    def fair(self) -> Splits:
        return self._ends.row(1)

    @cached_property
    def efficient(self) -> Splits:
        """x*, which is the very same object as x** if only rounding tells them apart."""
        split, a = self._ends.row(0), self.groups.traffic
        alike = a.min() >= a.max() * (1 - 2e-15) and not self.groups.log_weights.any()
        as_fair = split.log_b.max() <= self.fair.log_b.max() * (1 - 1e-12)
        return self.fair if alike or as_fair else split

    def under_cap(self, log_cap: float) -> Splits:
        """The Pareto point for a cap strictly between β** and β*."""
        return self._solve(np.array([log_cap]), self._pilot[1], _newton.TIGHT).row(0)

    def with_one_more(self, split: Splits, log_cap: float) -> Splits:
        """What the Pareto point `split` for `log_cap` becomes when κ is one larger."""
        groups = self.groups._replace(kappa=self.groups.kappa + 1.0)
        caps, start = np.array([log_cap]), split.servers[None]
        return _newton.least_loss_under(groups, self._terms, caps, start, _newton.TIGHT).row(0)

    def frontier(self, points: int) -> Splits:
        """`points` splits, evenly spread along the curve."""
        if self.efficient is self.fair:
            return Splits(self.fair.servers[None], self.fair.log_b[None])
        if points == 2:
            return self._ends
        caps, curve = self._pilot
        along = self._arc_length(caps, curve)
        for _ in range(1 + _RESPREADS):
            caps = np.interp(np.linspace(0.0, along[-1], points), along, caps)
            curve = self._with_ends(self._solve(caps[1:-1], curve, _newton.NORMAL))
            along = self._arc_length(caps, curve)
            if np.diff(along).max() * (points - 1) <= _UNEVEN * along[-1]:
                break
        return curve

    def compromise(self, equity_weight: float) -> Splits:
        """The point where the two weighted distances from the ideal point are equal.

        Each round solves for a batch of caps: some crowd round the chord's estimate of the root,
        and the rest cut the bracket evenly, so that it shrinks even when the chord is no guide.
        The last chord's error is of the order of the square of its bracket.
        """
        caps, curve = self._pilot
        settled = 1e-7 * min(caps[0] - caps[-1], 1.0) - 1e-15 * caps[-1]
        bracket, values = caps[[0, -1]], np.array([-equity_weight, 1.0 - equity_weight])
        estimate = np.interp(0.0, self._imbalance(curve, equity_weight), caps)
        width = (caps[0] - caps[-1]) / _PILOT_POINTS
        while width > settled:
            even = bracket[0] + (bracket[1] - bracket[0]) * _EVEN
            caps = np.concatenate([estimate + width * _CROWD, even])
            caps = np.sort(caps.clip(*bracket[::-1]))[::-1]
            curve = self._solve(caps, curve, _newton.TIGHT)
            found = np.concatenate([values[:1], self._imbalance(curve, equity_weight), values[1:]])
            past = int(np.argmax(found >= 0.0))
            bracket = np.concatenate([bracket[:1], caps, bracket[1:]])[past - 1 : past + 1]
            values, width = found[past - 1 : past + 1], bracket[0] - bracket[1]
            estimate = np.interp(0.0, values, bracket)
        return self._solve(np.array([estimate]), curve, _newton.TIGHT).row(0)

    def ends_for(self, kappas: Floats) -> tuple[Floats, Floats]:
        """For each of `kappas`, the logs of the least loss and of the least worst blocking."""
        groups = self.groups
        logs = []
        for block in row_blocks(kappas.size, 2 * groups.traffic.size):
            log_b = _newton.ends(groups, kappas[block]).log_b
            loss = np.logaddexp.reduce(log_b[::2] + groups.log_costs, axis=1)
            logs.append([loss, log_b[1::2].max(axis=1)])
        log_loss, log_worst = np.hstack(logs)
        return log_loss, log_worst

    def _imbalance(self, curve: Splits, equity_weight: float) -> Floats:
        return np.subtract(*self._scale.tchebycheff(curve.log_b, equity_weight))

    @cached_property
    def _ends(self) -> Splits:
        return _newton.ends(self.groups, np.array([self.groups.kappa]))

    @cached_property
    def _scale(self) -> Tradeoff:
        return Tradeoff(self.groups.log_costs, self.efficient, self.fair)

    @cached_property
    def _terms(self) -> Interpolant:
        """Fitted over a guess at the servers that each group visits.

        A group may give servers up before it gains any, but seldom more, in standard deviations,
        than the group that gives up most.
        """
        first, last = self.efficient.servers, self.fair.servers
        deviation = np.sqrt(first + 1.0)
        dip = max(0.0, ((first - last) / deviation).max()) * deviation
        low, high = np.maximum(first - dip, self.groups.minimums), np.maximum(first, last)
        margin = 0.05 * (high - low)
        return Interpolant(self.groups.traffic, np.maximum(low - margin, 0.0), high + margin)

    @cached_property
    def _pilot(self) -> tuple[Floats, Splits]:
        """A few log caps and their rough points, which show the curve's shape and start others."""
        caps = np.linspace(self._scale.log_high, self._scale.log_low, _PILOT_POINTS + 2)
        return caps, self._with_ends(self._solve(caps[1:-1], self._ends, _newton.ROUGH))

    def _with_ends(self, inner: Splits) -> Splits:
        return Splits(*map(np.vstack, zip(self.efficient, inner, self.fair, strict=True)))

    def _solve(self, log_caps: Floats, known: Splits, tolerance: float) -> Splits:
        """Solve for `log_caps`, starting between their neighbours on the `known` curve."""
        count = len(known.servers)
        position = np.interp(-log_caps, -known.log_b.max(axis=1), np.arange(count))
        before = np.minimum(position.astype(int), count - 2)
        share = (position - before)[:, None]
        start = (1.0 - share) * known.servers[before]
        start += share * known.servers[before + 1]
        return _newton.least_loss_under(self.groups, self._terms, log_caps, start, tolerance)

    def _arc_length(self, log_caps: Floats, curve: Splits) -> Floats:
        """Distance along the curve in loss, β and ln β: it is then smooth on either axis."""
        scale = self._scale
        log_share = log_caps / (scale.log_high - scale.log_low)
        steps = np.diff([scale.loss(curve.log_b), scale.blocking(log_caps), log_share])
        lengths = np.sqrt([1.0, 0.5, 0.5] @ (steps * steps))
        return np.concatenate([[0.0], lengths.cumsum()])
