"""Callers wait for a server, and give up when their patience runs out."""

from typing import Any

import numpy as np

from .._basics import Floats
from .._erlang import log_b, log_poisson
from ._base import Model
from ._logs import from_odds, log_share, odds_against
from ._spec import Spec

_AMPLE = 4.0  # standard deviations to spare, beyond which the fraction takes over
_FRACTION_TERMS = 32


class ErlangA(Model):
    """Callers wait in order, and give up after an exponential time whose mean is `patience`.

    Blocking is the share that gives up. The model needs a holding time.

    >>> found = ErlangA("90 s").measures(10, 12, holding_time="3 min")
    >>> round(found["blocking"], 4), round(found["mean_wait_seconds"], 1)
    (0.0676, 6.1)
    """

    _spec = Spec(
        "erlang-a",
        "Erlang A",
        "Arrivals come at random and at a steady rate. One that finds every server busy waits in "
        "order, and gives up for good when its patience runs out. Patience and holding times are "
        "exponential.",
        "patience",
        "mean patience",
        timed=True,
        unserved="abandoned",
        blocking="abandonment",
    )

    def __init__(self, patience: Any) -> None:
        super().__init__(patience)

    @property
    def patience(self) -> Any:
        return self._argument

    def _log_blocking(self, a: Floats, x: Floats, p: Floats) -> Floats:
        log_waits, log_gives_up = _waiting(a, x, p)
        return np.minimum(log_waits + log_gives_up, 0.0)

    def _measures(self, a: Floats, x: Floats, p: Floats, log_b: Floats) -> dict[str, Floats]:
        wait = p * np.exp(log_b)  # callers give up at the rate 1/p for as long as they wait
        waits = np.exp(_waiting(a, x, p)[0])
        return {"chance_of_waiting": waits, "mean_wait_seconds": wait, "mean_queue": a * wait}


def _waiting(a: Floats, x: Floats, patience: Floats) -> tuple[Floats, Floats]:
    """The logs of the chance of waiting, and of the chance that one who waits gives up.

    While every server is busy, `come` callers arrive in one mean patience and `go` are served. A
    queue of j is then come/(go + j) times as likely as one of j − 1.
    """
    come, go = a * patience, x * patience
    log_empty, log_gives_up = np.empty((2, a.size))
    short = (go - come > _AMPLE * np.sqrt(come)) | (come < 1.0)
    for method, where in ((_short_queue, short), (_long_queue, ~short)):
        if where.any():
            log_empty[where], log_gives_up[where] = method(come[where], go[where])
    return from_odds(odds_against(log_b(a, x)) + log_empty), log_gives_up


def _short_queue(come: Floats, go: Floats) -> tuple[Floats, Floats]:
    """By the continued fraction Rₖ = k·come / (go − come + k + 1 + Rₖ₊₁)."""
    spare, tail = go - come, np.zeros_like(come)
    for k in range(_FRACTION_TERMS, 0, -1):
        tail = k * come / (spare + (k + 1) + tail)
    return log_share(spare + 1.0 + tail, come), log_share(1.0 + tail, go)


def _long_queue(come: Floats, go: Floats) -> tuple[Floats, Floats]:
    """By the incomplete gamma function. Those who wait and are not served give up."""
    from scipy.special import gammainc

    log_empty = log_poisson(come, go) - np.log(gammainc(go, come))
    served = -go * np.expm1(log_empty)
    return log_empty, log_share(come - go + go * np.exp(log_empty), served)
