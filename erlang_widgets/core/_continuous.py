"""The frontier for real numbers of servers."""

from functools import cached_property

import numpy as np

from . import _newton
from ._newton import Groups, Splits
from ._tradeoff import Tradeoff
from ._types import Floats

_PILOT_POINTS = 14
_UNEVEN = 2.0  # a gap this many times the mean makes the points be spread again
_RESPREADS = 4


class ContinuousSolver:
    """Solves one problem, and remembers its two ends."""

    def __init__(self, groups: Groups) -> None:
        self.groups = groups

    @cached_property
    def fair(self) -> Splits:
        return _newton.fairest(self.groups)

    @cached_property
    def efficient(self) -> Splits:
        """x*, which is the very same object as x** if only rounding tells them apart."""
        split = _newton.least_loss(self.groups, self.fair.servers)
        return self.fair if split.log_b.max() <= self.fair.log_b.max() * (1 - 1e-12) else split

    def under_cap(self, log_cap: float) -> Splits:
        """The Pareto point for a cap strictly between β** and β*."""
        return self._solve(np.array([log_cap]), self._ends, _newton.TIGHT).row(0)

    def frontier(self, points: int) -> Splits:
        """`points` splits, evenly spread along the curve.

        A few rough points show the curve's shape. They also start the others so close to the
        answer that most take two evaluations.
        """
        if self.efficient is self.fair:
            return Splits(self.fair.servers[None], self.fair.log_b[None])
        if points == 2:
            return self._ends
        caps = np.linspace(self._scale.log_high, self._scale.log_low, _PILOT_POINTS + 2)
        curve = self._with_ends(self._solve(caps[1:-1], self._ends, _newton.ROUGH))
        along = self._arc_length(caps, curve)
        for _ in range(1 + _RESPREADS):
            caps = np.interp(np.linspace(0.0, along[-1], points), along, caps)
            curve = self._with_ends(self._solve(caps[1:-1], curve, _newton.NORMAL))
            along = self._arc_length(caps, curve)
            if np.diff(along).max() * (points - 1) <= _UNEVEN * along[-1]:
                break
        return curve

    def compromise(self, equity_weight: float) -> Splits:
        """The point where the two weighted distances from the ideal point are equal."""
        from scipy.optimize import brentq

        low, high = self._scale.log_low, self._scale.log_high
        latest = Splits(self.fair.servers[None], self.fair.log_b[None])

        def imbalance(position: float) -> float:
            nonlocal latest
            if position in (0.0, 1.0):
                return 1.0 - equity_weight - position
            cap = np.array([low + position * (high - low)])
            latest = _newton.least_loss_under(self.groups, cap, latest.servers, _newton.TIGHT)
            in_loss, in_blocking = self._scale.tchebycheff(latest.log_b, equity_weight)
            return float(in_loss[0] - in_blocking[0])

        return self.under_cap(
            low + brentq(imbalance, 0.0, 1.0, xtol=1e-12, maxiter=500) * (high - low)
        )

    @cached_property
    def _scale(self) -> Tradeoff:
        return Tradeoff(self.groups, self.efficient, self.fair)

    @cached_property
    def _ends(self) -> Splits:
        return Splits(*(np.array(pair) for pair in zip(self.efficient, self.fair, strict=True)))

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
        return _newton.least_loss_under(self.groups, log_caps, start, tolerance)

    def _arc_length(self, log_caps: Floats, curve: Splits) -> Floats:
        """Distance along the curve in loss, β and ln β: it is then smooth on either axis."""
        scale = self._scale
        log_share = log_caps / (scale.log_high - scale.log_low)
        steps = np.diff([scale.loss(curve.log_b), scale.blocking(log_caps), log_share])
        lengths = np.sqrt([1.0, 0.5, 0.5] @ (steps * steps))
        return np.concatenate([[0.0], lengths.cumsum()])
