"""The two systems that Newton's method solves. Each asks that the groups share one value."""

from typing import Literal

import numpy as np

from .._basics import Floats
from .._erlang import log_terms

Goal = Literal["efficiency", "equity"]


def log_values(goal: Goal, traffic: Floats, servers: Floats) -> tuple[Floats, Floats]:
    """Return the logarithm of each group's value, and how fast that falls per server.

    The value is the marginal gain −a·B′ for efficiency (23), and the blocking B for equity (28).
    """
    terms = log_terms(traffic, servers)
    if goal == "efficiency":
        return terms.log_gain, terms.gain_decay
    return terms.log_b, terms.mean


def imbalance(log_value: Floats, servers: Floats) -> float:
    """Return ln(largest value / smallest value of a group with servers): 0 only at the solution."""
    return float(np.max(log_value) - np.min(log_value[servers > 0]))


def log_blocking(traffic: Floats, servers: Floats) -> Floats:
    """Return ln B for splits along the last axis, with NaN where servers are negative."""
    a, x = np.broadcast_arrays(traffic, np.maximum(servers, 0))
    log_b = log_terms(a.ravel(), x.ravel()).log_b.reshape(x.shape)
    return np.where(servers > 0, log_b, np.where(servers == 0, 0.0, np.nan))
