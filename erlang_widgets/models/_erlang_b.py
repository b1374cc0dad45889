"""Arrivals come at random, and one that finds every server busy leaves for good."""

import numpy as np

from .._basics import Floats
from .._erlang import idle_servers, log_b
from ._base import Model
from ._curves import Saving
from ._spec import Spec


class ErlangB(Model):
    """Arrivals come at random, and one that finds every server busy leaves for good.

    >>> round(ErlangB().blocking(10, 12), 6), ErlangB().servers_needed(10, 0.01)
    (0.119739, 18)
    """

    _spec = Spec(
        "erlang-b",
        "Erlang B",
        "Arrivals come at random and at a steady rate, and one that finds every server busy "
        "leaves and does not try again.",
        fractional=True,
    )

    def __init__(self) -> None:
        super().__init__()

    def _log_blocking(self, a: Floats, x: Floats, p: Floats) -> Floats:
        return np.minimum(log_b(a, x), 0.0)

    def _saving(self, a: Floats, x: Floats, p: Floats, log_b: Floats) -> Saving:
        # By Erlang's recursion a·(B(x) − B(x+1)) = B·s/(1 + s/a), where s = 1 + idle servers.
        log_s = np.log1p(idle_servers(a, x, log_b))
        log = log_b + log_s - np.logaddexp(0.0, log_s - np.log(a))
        # A large group in overload has true differences as small as rounding: it ties only exactly.
        size = 1.0 + np.abs(log)
        return Saving(log, 1e-13 * size * (a < 1e3), 1e-9 * size)
