"""Probabilities as logs, which keep their digits both near 0 and near 1."""

import numpy as np

from .._basics import Floats


def odds_against(log_p: Floats) -> Floats:
    """ln((1 − p)/p)."""
    with np.errstate(divide="ignore"):
        return np.log(0.0 - np.expm1(np.minimum(log_p, 0.0))) - log_p


def from_odds(log_odds: Floats) -> Floats:
    """ln p, from `odds_against` it."""
    return 0.0 - np.logaddexp(0.0, log_odds)


def log_share(part: Floats, rest: Floats) -> Floats:
    """ln(part / (part + rest))."""
    with np.errstate(divide="ignore"):
        return 0.0 - np.log1p(rest / part)
