"""Newton's method on logarithms, for many splits at once.

A split is one row of a (rows × groups) array. At every optimum each group either sits on a floor
or shares one level with the other free groups: the log of the marginal gain for least loss, or
ln B for equity. Both are concave and falling in the servers, so Newton's method needs no line
search, and its step is a linear water-filling.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..._basics import ConvergenceError, Floats, Ints
from ..._erlang import LogTerms, log_terms
from .._splits import Splits, row_blocks

# Bounds on the last step, in units of the width over which ln B bends. What remains after that
# step is of the order of its square in the servers, and of its cube in ln B.
TIGHT, NORMAL, ROUGH = 1e-6, 3e-5, 3e-2

_MAX_STEPS = 200
_MAX_PASSES = 24


class _Lines(NamedTuple):
    """Each group's level as a line: at a step s it is offsets + heights − decay·s."""

    floors: Floats
    offsets: Floats
    heights: Floats
    decay: Floats


Terms = Callable[[Floats], LogTerms]  # of (rows × groups) servers
_Model = Callable[[LogTerms, Floats, Ints], _Lines]  # of the terms at x, x, and its row numbers


class Groups(NamedTuple):
    """The groups that have traffic, and the servers that they share."""

    traffic: Floats
    log_weights: Floats  # the largest is 0
    minimums: Floats
    kappa: float

    @property
    def log_costs(self) -> Floats:
        return self.log_weights + np.log(self.traffic)

    def terms(self, servers: Floats) -> LogTerms:
        return log_terms(self.traffic[None].repeat(len(servers), axis=0), servers)


def ends(groups: Groups, kappas: Floats) -> Splits:
    """Two rows for each κ, x* and x**: one marginal gain, and one blocking, above the floors."""
    a, kappa = groups.traffic, kappas.repeat(2)[:, None]
    spare, deviation = kappa - a.sum(), np.sqrt(a)
    start = np.where(spare > 0, a + spare * deviation / deviation.sum(), a / a.sum() * kappa)
    weights = np.array([groups.log_weights, np.zeros_like(a)])

    def model(terms: LogTerms, x: Floats, rows: Ints) -> _Lines:
        fair = rows[:, None] % 2 == 1
        heights = np.where(fair, terms.log_b, terms.log_gain)
        decay = np.where(fair, terms.mean, terms.gain_decay)
        return _Lines(groups.minimums, weights[rows % 2], heights, decay)

    return _converge(kappa, groups.terms, model, start, TIGHT)


def least_loss_under(
    groups: Groups, terms_at: Terms, log_caps: Floats, start: Floats, tolerance: float
) -> Splits:
    """The Pareto point for each of `log_caps`. The floors x^β move in the same step as the rest."""

    def model(terms: LogTerms, x: Floats, rows: Ints) -> _Lines:
        over = terms.log_b - log_caps[rows, None]
        # Where the parabola through ln B meets the cap. The curvature comes free.
        root = np.sqrt(np.maximum(terms.mean * terms.mean + 2.0 * terms.variance * over, 0.0))
        floors = np.maximum(groups.minimums, x + 2.0 * over / (terms.mean + root))
        return _Lines(floors, groups.log_weights, terms.log_gain, terms.gain_decay)

    return _converge(np.full((len(start), 1), groups.kappa), terms_at, model, start, tolerance)


def _converge(
    kappas: Floats, terms_at: Terms, model: _Model, start: Floats, tolerance: float
) -> Splits:
    """Step each row until its own step is within `tolerance`. `kappas` is a column."""
    result = Splits(np.empty_like(start), np.empty_like(start))
    reach = tolerance * np.sqrt(np.minimum(1.0, kappas[:, 0]))  # small beside a small κ too
    for block in row_blocks(*start.shape):
        x, rows = start[block], np.arange(len(start))[block]
        level, kappa = np.zeros((len(rows), 1)), kappas[block]
        for count in range(_MAX_STEPS):
            terms = terms_at(x)
            floors, offsets, heights, decay = model(terms, x, rows)
            # Measured from the last level, an overloaded group's nearly flat gain keeps its
            # digits. So neither the first step nor one that moves the level far is the last.
            at_floor = (offsets - level) + heights + decay * (x - floors)
            new, rise = _water_fill(floors, at_floor, decay, kappa)
            step, x, level = new - x, new, level + rise
            if count == 0:
                continue
            size = (np.abs(step) - 2e-15 * kappa) * np.sqrt(terms.variance)
            done = size.max(axis=1) <= reach[rows]
            done &= np.abs(rise[:, 0]) <= 1e3 * tolerance
            if done.any():
                log_b = terms.log_b - step * (terms.mean + 0.5 * step * terms.variance)
                result.servers[rows[done]] = x[done]
                result.log_b[rows[done]] = np.where(x > 0, np.minimum(log_b, 0.0), 0.0)[done]
                if done.all():
                    break
                x, rows, level, kappa = x[~done], rows[~done], level[~done], kappa[~done]
        else:
            raise ConvergenceError(f"the allocation did not converge in {_MAX_STEPS} Newton steps")
    return result


def _water_fill(
    floors: Floats, at_floor: Floats, decay: Floats, kappa: Floats
) -> tuple[Floats, Floats]:
    """Solve Σ floor + max(0, at_floor − level)/decay = κ in each row, for servers and level.

    Floors that pass κ, as early estimates may, are returned as they are.
    """
    spare = np.maximum(kappa - floors.sum(axis=-1, keepdims=True), 0.0)
    order = np.arange(len(at_floor))[:, None], (-at_floor).argsort(axis=1)
    room = 1.0 / decay[order]
    total_room, level = room.cumsum(axis=1), np.zeros((len(at_floor), 1))
    # A nearly flat gain magnifies the level's rounding. Each further pass adds 16 digits to it.
    for _ in range(_MAX_PASSES):
        # The level if only the first k groups rose. Any wrong k gives too low a level.
        levels = ((at_floor[order] * room).cumsum(axis=1) - spare) / total_room
        rise = levels.max(axis=1, keepdims=True)
        at_floor, level = at_floor - rise, level + rise
        extra = np.maximum(at_floor, 0.0) / decay
        if (np.abs(extra.sum(axis=1, keepdims=True) - spare) <= 1e-13 * kappa).all():
            break
    return floors + extra, level
