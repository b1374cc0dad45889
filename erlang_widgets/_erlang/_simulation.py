"""A seeded event simulation of one loss group, to set beside the Erlang formula."""

import heapq
import math
from collections.abc import Callable
from dataclasses import dataclass, field
from numbers import Integral
from typing import Literal

import numpy as np

from .._basics import Bools, Floats, checks

Holding = Literal["exponential", "constant", "lognormal"]

_MAX_TRAFFIC = 10_000
_MAX_ARRIVALS = 2_000_000
_WARM_UP = 100  # mean holding times: long enough for the lognormal's tail to fill in
_BATCH_SPAN = 20  # the shortest batch, in mean holding times and also in arrivals
_FEWEST_BATCHES, _MOST_BATCHES = 10, 30
_LOG_VARIANCE = math.log(5)  # a lognormal whose standard deviation is twice its mean


def _lognormal(uniform: Floats) -> Floats:
    from scipy.special import ndtri  # here, so that importing the package does not load SciPy

    return np.exp(math.sqrt(_LOG_VARIANCE) * ndtri(uniform) - _LOG_VARIANCE / 2)


# Each turns uniform draws into holding times of mean 1.
_HOLDING_TIMES: dict[str, Callable[[Floats], Floats]] = {
    "exponential": lambda u: -np.log(u),
    "constant": np.ones_like,
    "lognormal": _lognormal,
}


@dataclass(frozen=True, eq=False)
class Simulation:
    """What a simulated group did.

    Attributes:
        blocking: The fraction of arrivals lost.
        standard_error: Of `blocking`, by batch means, which allow for losses coming in bursts.
            NaN if the run cannot tell: it needs 10 batches, each of at least 20 arrivals and 20
            mean holding times, and losses in at least 5 of them.
        running_blocking: The fraction lost so far, after each arrival.
    """

    blocking: float
    standard_error: float
    running_blocking: Floats = field(repr=False)


def simulate_blocking(
    traffic: float,
    servers: int,
    *,
    arrivals: int = 100_000,
    holding: Holding = "exponential",
    seed: int = 0,
) -> Simulation:
    """Offer Poisson arrivals to a group with no queue, and count those that find it full.

    The group starts empty and runs for about 100 mean holding times before counting begins.

    Args:
        traffic: Offered traffic in erlangs, above 0 and at most 10,000.
        servers: A whole number of servers.
        arrivals: How many arrivals to count, at most 2,000,000. A longer run with the same seed
            begins with the shorter one.
        holding: The law of holding times: "exponential", "constant", or "lognormal" with a
            standard deviation of twice the mean. One seed gives all three the same arrivals.
        seed: A whole number from 0 up.

    >>> run = simulate_blocking(10, 12)
    >>> print(f"{run.blocking:.3f} ± {run.standard_error:.3f}")
    0.119 ± 0.002
    """
    traffic = checks.single(checks.amounts(traffic, "traffic", positive=True), "traffic")
    if traffic > _MAX_TRAFFIC:
        raise ValueError(
            f"traffic must be within a simulation's limit of {_MAX_TRAFFIC:,} erlangs, "
            f"not {traffic:.15g}"
        )
    servers = _whole(servers, "servers", 0, int(checks.MAX_SIZE))
    arrivals = _whole(arrivals, "arrivals", 1, _MAX_ARRIVALS)
    if not isinstance(holding, str) or holding not in _HOLDING_TIMES:
        choices = ", ".join(map(repr, _HOLDING_TIMES))
        raise ValueError(f"holding must be one of {choices}, not {holding!r:.60}")
    if isinstance(seed, bool) or not isinstance(seed, Integral):
        raise TypeError(f"seed must be a whole number, not {seed!r:.60}")
    if seed < 0:
        raise ValueError(f"seed must not be negative, not {seed}")

    warm_up = math.ceil(_WARM_UP * traffic)
    for_gaps, for_holding = _uniform_pairs(int(seed), warm_up + arrivals)
    starts = np.cumsum(-np.log(for_gaps))  # The unit of time is the mean gap between arrivals.
    ends = starts + traffic * _HOLDING_TIMES[holding](for_holding)
    lost = _lost_arrivals(starts, ends, servers)[warm_up:]

    running = np.cumsum(lost) / np.arange(1, arrivals + 1)
    running.flags.writeable = False
    return Simulation(float(running[-1]), _standard_error(lost, traffic), running)


def _whole(value: object, argument: str, least: int, most: int) -> int:
    number = checks.single(checks.as_floats(value, argument), argument)
    if not (number.is_integer() and least <= number <= most):
        raise ValueError(
            f"{argument} must be a whole number from {least} to {most:,}, not {number:.15g}"
        )
    return int(number)


def _uniform_pairs(seed: int, count: int) -> Floats:
    """Two rows of draws inside (0, 1), from raw bits: the one stream numpy promises to keep."""
    bits = np.random.PCG64(seed).random_raw(2 * count) >> np.uint64(12)
    return ((bits + 0.5) / 2.0**52).reshape(count, 2).T


def _lost_arrivals(starts: Floats, ends: Floats, servers: int) -> Bools:
    """Which arrivals find every server busy."""
    if servers == 0:
        return np.ones(len(starts), dtype=bool)
    free_at = [0.0] * min(servers, len(starts))  # a heap, with the first server to free up on top
    lost = []
    for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
        full = free_at[0] > start
        if not full:
            heapq.heapreplace(free_at, end)
        lost.append(full)
    return np.array(lost)


def _standard_error(lost: Bools, traffic: float) -> float:
    batches = min(_MOST_BATCHES, int(len(lost) / (_BATCH_SPAN * max(traffic, 1))))
    if batches < _FEWEST_BATCHES:
        return math.nan
    means = np.array([batch.mean() for batch in np.array_split(lost, batches)])
    if np.count_nonzero(means) < _FEWEST_BATCHES / 2:
        return math.nan
    return float(means.std(ddof=1) / math.sqrt(batches))
