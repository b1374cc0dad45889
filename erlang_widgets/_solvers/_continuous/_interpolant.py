"""Each group's `LogTerms` as polynomials in its servers, for the many points of a frontier.

A group's servers usually move so little along the frontier that one Chebyshev interpolant matches
the integral to rounding, at a tenth of the cost. Where it does not, the integral is used.
"""

import numpy as np
from numpy.polynomial import chebyshev

from ..._basics import Floats, slices
from ..._erlang import LogTerms, log_terms

_COUNT = 22
_NODES = chebyshev.chebpts1(_COUNT)
_TO_CHEBYSHEV = np.linalg.inv(chebyshev.chebvander(_NODES, _COUNT - 1))
_TO_POWERS = np.array(
    [np.pad(chebyshev.cheb2poly([0] * k + [1]), (0, _COUNT - 1 - k)) for k in range(_COUNT)]
).T
_TAIL = 1e-13  # the last two coefficients, relative to the first, of a fit that is trusted
_CELLS_AT_ONCE = 4096  # their powers stay in the processor's cache
_DECISIVE = [LogTerms._fields.index(name) for name in ("log_b", "log_gain")]  # the rest only steer


class Interpolant:
    """Fitted between `low` and `high` servers, but right for any servers."""

    def __init__(self, traffic: Floats, low: Floats, high: Floats) -> None:
        self._traffic = traffic
        self._middle, self._radius = 0.5 * (low + high), np.maximum(0.5 * (high - low), 1e-200)
        self._coefficients = np.empty((traffic.size, len(LogTerms._fields), _COUNT))
        self._reach = np.empty_like(traffic)  # from the middle; negative for a poor fit
        for part in slices(traffic.size, _CELLS_AT_ONCE // _COUNT):
            self._fit(part)

    def __call__(self, servers: Floats) -> LogTerms:
        """The terms at (rows × groups) `servers`."""
        offset = servers - self._middle
        outside = np.abs(offset) > self._reach
        u = np.where(outside, 0.0, offset) / self._radius
        terms = np.empty((len(LogTerms._fields), *u.shape))
        for part in slices(self._traffic.size, max(1, _CELLS_AT_ONCE // len(u))):
            powers = _powers(u[:, part].T).swapaxes(0, 1)
            terms[:, :, part] = (self._coefficients[part] @ powers).transpose(1, 2, 0)
        if outside.any():
            rows, columns = outside.nonzero()
            terms[:, rows, columns] = log_terms(self._traffic[columns], servers[rows, columns])
        return LogTerms(*terms)

    def _fit(self, part: slice) -> None:
        x = np.maximum(self._middle[part] + _NODES[:, None] * self._radius[part], 0.0)
        values = np.array(log_terms(np.tile(self._traffic[part], (_COUNT, 1)), x))
        series = _TO_CHEBYSHEV @ values
        size = np.abs(series[_DECISIVE])
        good = (size[:, -2:].max(axis=1) <= _TAIL * size[:, 0]).all(axis=0)
        self._reach[part] = np.where(good, self._radius[part], -1.0)
        self._coefficients[part] = (_TO_POWERS @ series).transpose(2, 0, 1)


def _powers(u: Floats) -> Floats:
    """1, u, u² and so on along a new first axis, by doubling."""
    powers = np.empty((_COUNT, *u.shape))
    powers[0], powers[1], last = 1.0, u, 1
    while (more := min(last, _COUNT - 1 - last)) > 0:
        np.multiply(powers[1 : more + 1], powers[last], out=powers[last + 1 : last + more + 1])
        last += more
    return powers
