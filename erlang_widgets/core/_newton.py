"""Newton's method on logarithms, for many splits at once.

A split is one row of a (rows × groups) array. At every optimum each group either sits on a floor
or shares one level with the other free groups: the log of the marginal gain for least loss, or
ln B for equity. Both are concave and falling in the servers, so Newton's method needs no line
search, and its step is a linear water-filling.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ._integral import LogTerms, log_terms
from ._types import ConvergenceError, Floats, Ints

# Bounds on the last step, in units of the width over which ln B bends. What remains after that
# step is of the order of its square in the servers, and of its cube in ln B.
TIGHT, NORMAL, ROUGH = 1e-6, 3e-5, 3e-2

_MAX_STEPS = 200
_CELLS_AT_ONCE = 16_384

# Given the terms at x, x itself and its row numbers: floors, each group's level, and its decay.
_Model = Callable[[LogTerms, Floats, Ints], tuple[Floats, Floats, Floats]]


class Groups(NamedTuple):
    """The groups that have traffic, and the servers that they share."""

    traffic: Floats
    log_weights: Floats  # the largest is 0
    minimums: Floats
    kappa: float


class Splits(NamedTuple):
    """One split, or one in each row, with the log of each group's blocking."""

    servers: Floats
    log_b: Floats

    def row(self, index: int) -> "Splits":
        return Splits(self.servers[index], self.log_b[index])


def fairest(groups: Groups) -> Splits:
    """x**: one blocking for every group that its minimum does not hold lower."""
    a, spare = groups.traffic, groups.kappa - groups.traffic.sum()
    start = a + spare * np.sqrt(a) / np.sqrt(a).sum() if spare > 0 else a / a.sum() * groups.kappa

    def model(terms: LogTerms, x: Floats, rows: Ints) -> tuple[Floats, Floats, Floats]:
        return groups.minimums, terms.log_b, terms.mean

    return _converge(groups, model, start[None], TIGHT).row(0)


def least_loss(groups: Groups, start: Floats) -> Splits:
    """x*: one marginal gain for every group above its minimum."""

    def model(terms: LogTerms, x: Floats, rows: Ints) -> tuple[Floats, Floats, Floats]:
        return groups.minimums, terms.log_gain, terms.gain_decay

    return _converge(groups, model, start[None], TIGHT, groups.log_weights).row(0)


def least_loss_under(groups: Groups, log_caps: Floats, start: Floats, tolerance: float) -> Splits:
    """The Pareto point for each of `log_caps`. The floors x^β move in the same step as the rest."""

    def model(terms: LogTerms, x: Floats, rows: Ints) -> tuple[Floats, Floats, Floats]:
        over = terms.log_b - log_caps[rows, None]
        # Where the parabola through ln B meets the cap. The curvature comes free.
        root = np.sqrt(np.maximum(terms.mean * terms.mean + 2.0 * terms.variance * over, 0.0))
        floors = np.maximum(groups.minimums, x + 2.0 * over / (terms.mean + root))
        return floors, terms.log_gain, terms.gain_decay

    return _converge(groups, model, start, tolerance, groups.log_weights)


def row_blocks(rows: int, groups: int) -> Iterator[slice]:
    """Slices of rows that bound the temporary arrays, however large the frontier."""
    size = max(1, _CELLS_AT_ONCE // groups)
    return (slice(first, first + size) for first in range(0, rows, size))


def _converge(
    groups: Groups, model: _Model, start: Floats, tolerance: float, offsets: Floats | float = 0.0
) -> Splits:
    """Step each row until its own step is within `tolerance`. `offsets` adds to the levels."""
    result = Splits(np.empty_like(start), np.empty_like(start))
    noise = 2e-15 * groups.kappa
    reach = tolerance * min(1.0, groups.kappa**0.5)  # keeps the error small beside a small κ too
    for block in row_blocks(*start.shape):
        x, rows = start[block], np.arange(len(start))[block]
        traffic = np.tile(groups.traffic, (len(rows), 1))
        level = np.zeros((len(rows), 1))
        for count in range(_MAX_STEPS):
            terms = log_terms(traffic[: len(rows)], x)
            floors, heights, decay = model(terms, x, rows)
            # Measured from the last level, an overloaded group's nearly flat gain keeps its
            # digits. The first step has no such level, so it is never the last.
            at_floor = (offsets - level) + heights + decay * (x - floors)
            new, rise = _water_fill(floors, at_floor, decay, groups.kappa)
            step, x, level = new - x, new, level + rise
            if count == 0:
                continue
            done = ((np.abs(step) - noise) * np.sqrt(terms.variance)).max(axis=1) <= reach
            if done.any():
                log_b = terms.log_b - step * (terms.mean + 0.5 * step * terms.variance)
                result.servers[rows[done]] = x[done]
                result.log_b[rows[done]] = np.where(x > 0, np.minimum(log_b, 0.0), 0.0)[done]
                if done.all():
                    break
                x, rows, level = x[~done], rows[~done], level[~done]
        else:
            raise ConvergenceError(f"the allocation did not converge in {_MAX_STEPS} Newton steps")
    return result


def _water_fill(
    floors: Floats, at_floor: Floats, decay: Floats, kappa: float
) -> tuple[Floats, Floats]:
    """Solve Σ floor + max(0, at_floor − level)/decay = κ in each row, for servers and level.

    Floors that pass κ, as early estimates may, are returned as they are.
    """
    spare = np.maximum(kappa - floors.sum(axis=-1, keepdims=True), 0.0)
    order = np.arange(len(at_floor))[:, None], (-at_floor).argsort(axis=1)
    room = 1.0 / decay[order]
    # The level if only the first k groups rose. Any wrong k gives too low a level.
    levels = ((at_floor[order] * room).cumsum(axis=1) - spare) / room.cumsum(axis=1)
    level = levels.max(axis=1, keepdims=True)
    return floors + np.maximum(at_floor - level, 0.0) / decay, level
