"""B and its first two derivatives in servers, by a recursion that adds one server at a time."""

from dataclasses import dataclass

import numpy as np

from .._basics import Floats, flag
from .._erlang import log_terms
from . import _inputs
from ._trace import Trace

MAX_STEPS = 1_000_000


@dataclass(frozen=True, eq=False)
class RecursionRun(Trace):
    """One entry for the start and one for each server added. The last entries are the answer.

    Attributes:
        servers: The values of x, one apart.
        blocking: B at each.
        d_servers: B′, per server.
        d2_servers: B″, per server squared.
    """

    servers: Floats
    blocking: Floats
    d_servers: Floats
    d2_servers: Floats


def derivative_recursion(traffic: float, servers: float, *, reduced: bool = False) -> RecursionRun:
    """Climb to B, B′ and B″ at `servers` for `traffic` erlangs.

    With Iₖ the k-th derivative of 1/B in x, differentiating Erlang's recursion gives

        I₀(x+1) = (x+1)/a · I₀(x) + 1        Iₖ(x+1) = (x+1)/a · Iₖ(x) + k/a · Iₖ₋₁(x)

    The code carries 1/I₀, I₁/I₀ and I₂/I₀, which cannot overflow. It starts by quadrature at the
    fractional part of `servers`. With `reduced=True` it starts from a rough guess, just far enough
    below min(servers, traffic) for the steps to wipe out the guess's error; the early entries are
    then rough too. A group too small to leave room for that starts by quadrature. In deep overload
    B″ is a small difference, and loses about as many digits as `traffic` has.

    >>> run = derivative_recursion(10, 12.5)
    >>> len(run.servers), round(float(run.blocking[-1]), 5)
    (13, 0.10103)
    >>> len(derivative_recursion(10_000, 10_000, reduced=True).servers) < 1000
    True
    """
    a = _inputs.number("traffic", traffic, sign="positive")
    servers = _inputs.number("servers", servers, sign="non-negative")
    x = _reduced_start(a, servers) if flag(reduced, "reduced") else servers % 1
    steps = round(servers - x)
    if steps > MAX_STEPS:
        raise ValueError(
            f"servers={servers:g} takes {steps:,} steps, and the limit is {MAX_STEPS:,}; "
            "erlang_b_derivatives needs none"
        )
    b, first, second = _by_quadrature(a, x) if x < 1 else _rough_guess(a, x)
    rows = [(x, b, first, second)]
    for _ in range(steps):
        x += 1
        scale = x + a * b
        b, first, second = a * b / scale, (x * first + 1) / scale, (x * second + 2 * first) / scale
        rows.append((x, b, first, second))
    xs, bs, firsts, seconds = np.array(rows).T
    return RecursionRun(xs, bs, -bs * firsts, bs * (2 * firsts**2 - seconds))


def _by_quadrature(a: float, x: float) -> tuple[float, float, float]:
    """Return 1/I₀, I₁/I₀ and I₂/I₀ from the integral (3)."""
    terms = log_terms(np.array([a]), np.array([x]))
    mean, variance = float(terms.mean[0]), float(terms.variance[0])
    return float(np.exp(terms.log_b[0])), mean, variance + mean**2


def _rough_guess(a: float, x: float) -> tuple[float, float, float]:
    """Return the same as if every server were always busy, which makes B = 1 − x/a."""
    return 1 - x / a, 1 / (a - x), 2 / (a - x) ** 2


def _reduced_start(a: float, servers: float) -> float:
    """Walk down from min(servers, a) until the steps back up, each x/a, shrink errors by 1e-20."""
    x = servers - max(0.0, float(np.ceil(servers - a)))
    shrinkage = 1.0
    while x >= 1 and shrinkage > 1e-20:
        shrinkage *= x / a
        x -= 1
    return max(x, servers % 1)
