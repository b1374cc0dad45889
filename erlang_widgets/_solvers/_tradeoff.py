"""The two objectives, each scaled to run from 0 to 1 over the frontier."""

import numpy as np

from .._basics import Floats
from ._splits import Splits, row_blocks


class Tradeoff:
    """Places splits between x* at (loss 0, blocking 1) and x** at (loss 1, blocking 0).

    Methods take ln B with one row for each split. They work on differences from x*, so they keep
    their digits when the loss hardly varies and when it is too small for a float.
    """

    def __init__(self, costs: Floats, efficient: Splits, fair: Splits) -> None:
        """`costs` are the logs of what each group would lose with no servers."""
        self.log_high, self.log_low = float(efficient.log_b.max()), float(fair.log_b.max())
        self._base = efficient.log_b
        self._costs = costs - (costs + np.maximum(efficient.log_b, fair.log_b)).max()
        self._span = max(float(self._extra_loss(fair.log_b[None])[0]), 1e-300)

    def loss(self, log_b: Floats) -> Floats:
        extra = [self._extra_loss(log_b[block]) for block in row_blocks(*log_b.shape)]
        return np.clip(np.concatenate(extra), 0.0, self._span) / self._span

    def blocking(self, log_worst: Floats) -> Floats:
        return 1.0 - np.expm1(log_worst - self.log_high) / np.expm1(self.log_low - self.log_high)

    def tchebycheff(self, log_b: Floats, equity_weight: float) -> tuple[Floats, Floats]:
        """The weighted distances from the ideal point: in loss, and in worst blocking."""
        worst = self.blocking(log_b.max(axis=1))
        return (1.0 - equity_weight) * self.loss(log_b), equity_weight * worst

    def _extra_loss(self, log_b: Floats) -> Floats:
        change = log_b - self._base
        larger = np.exp(self._costs + np.maximum(log_b, self._base))
        return np.copysign(larger * np.expm1(-np.abs(change)), change).sum(axis=1)
