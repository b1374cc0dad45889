"""Newton's iteration for x* and x**, as printed and with guards. Traffics descend, as in (10)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from .._basics import Floats
from ._equations import Goal, imbalance, log_values
from ._lemma_12 import printed_formula

Method = Literal["logarithms", "plain", "printed"]
Event = Literal["start", "step", "outside", "restart"]
Outcome = Literal["converged", "wrong point", "left the simplex", "broke down", "step limit"]

MAX_STEPS = 200


@dataclass(frozen=True)
class Path:
    """The iterates, how each came about, and the iteration's own reason for stopping."""

    iterates: list[Floats]
    events: list[Event]
    outcome: Outcome


def proportional_split(traffic: Floats, kappa: float) -> Floats:
    """Return the paper's start (27)."""
    return kappa * (traffic / traffic.sum())


def printed_newton(goal: Goal, traffic: Floats, kappa: float, start: Floats) -> Path:
    """Follow §3.4.1 and §3.4.2 for x*, or §4 for x**, to the letter."""
    x, n = start, len(traffic)  # The first n groups are still in the problem.
    iterates: list[Floats] = [x]
    events: list[Event] = ["start"]
    for _ in range(MAX_STEPS):
        if n == 1:
            return Path(iterates, events, "converged")
        value, slope = _plain(*log_values(goal, traffic[:n], x[:n]))
        w = slope[:-1] / slope[-1]  # (25), (30)
        b = (value[:-1] - value[-1]) / slope[-1]  # (26), (31)
        y, _sigma = printed_formula(w, b)
        if not np.all(np.isfinite(y)):
            return Path(iterates, events, "broke down")
        before, x = x, x.copy()
        x[: n - 1] += y
        x[n - 1] = kappa - x[: n - 1].sum()
        iterates.append(x)
        events.append("step" if x.min() >= 0 else "outside")
        if x.min() < 0:
            if goal == "equity":  # §4 has no rule for this.
                return Path(iterates, events, "left the simplex")
            n -= 1  # §3.4.2: the last group gets nothing, and the others start again.
            x = np.zeros_like(x)
            x[:n] = proportional_split(traffic[:n], kappa)
            iterates.append(x)
            events.append("restart")
        elif _settled(before, x):
            return Path(iterates, events, "converged")
    return Path(iterates, events, "step limit")


def guarded_newton(
    goal: Goal, traffic: Floats, kappa: float, start: Floats, *, logarithms: bool
) -> Path:
    """Take guarded steps, on the paper's equations or on their logarithms.

    Both logarithms are concave in servers, so on them the iteration converges from any start.
    """
    iterates = [start]
    outcome: Outcome = "step limit"
    for _ in range(MAX_STEPS):
        x = iterates[-1]
        log_value, decay = log_values(goal, traffic, x)
        value, slope = (log_value, decay) if logarithms else _plain(log_value, decay)
        after = _guarded_step(x, value, slope, kappa)
        if not np.all(np.isfinite(after)):
            outcome = "broke down"
            break
        iterates.append(after)
        # In deep overload the values are so flat that rounding alone keeps the steps large.
        if _settled(x, after) or imbalance(log_value, x) <= 1e-14:
            outcome = "converged"
            break
    events: list[Event] = ["step" if i else "start" for i in range(len(iterates))]
    return Path(iterates, events, outcome)


def _guarded_step(x: Floats, value: Floats, slope: Floats, kappa: float) -> Floats:
    """Move to where the tangents, value − slope·y, are level, giving no group less than nothing.

    There are two changes from the paper. The group eliminated through Σx = κ is the flattest and
    not the last, so every w is at least 1 and Lemma 12 does not cancel. And a group pushed below
    zero is dropped for this step only, since an overshoot does not prove that it should get none.
    """
    kept = np.arange(len(x))
    while True:
        flattest = kept[np.argmin(slope[kept])]
        others = kept[kept != flattest]
        freed = kappa - x[kept].sum()  # The servers that the dropped groups held.
        w = slope[others] / slope[flattest]
        b = (value[others] - value[flattest]) / slope[flattest] + freed
        y, sigma = printed_formula(w, b)
        after = np.zeros_like(x)
        after[others] = x[others] + y
        after[flattest] = x[flattest] + freed - sigma
        if not np.any(after < 0):
            return after
        kept = kept[after[kept] >= 0]
        if len(kept) == 0:  # Only an overflow leads here.
            return np.full_like(x, np.nan)


def _plain(log_value: Floats, decay: Floats) -> tuple[Floats, Floats]:
    """Return the paper's own terms: −a·B′ and a·B″ for x*, or B and −B′ for x**."""
    value = np.exp(log_value)
    return value, value * decay


def _settled(before: Floats, after: Floats) -> bool:
    return bool(np.all(np.abs(after - before) <= 1e-9 * (1 + after)))
