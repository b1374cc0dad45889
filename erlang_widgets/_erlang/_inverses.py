"""The Erlang B function solved for the servers, and for the traffic."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._basics import (
    ConvergenceError,
    Floats,
    Values,
    amounts,
    elementwise,
    flag,
    probabilities,
    require,
)
from . import _integral

_MAX_STEPS = 100
_LOG_SMALLEST = -744.0  # of a positive float


def servers_needed(traffic: ArrayLike, blocking: ArrayLike, *, integer: bool = False) -> Values:
    """The servers at which `traffic` erlangs meet exactly the fraction `blocking` (XERL).

    With `integer=True`, the least whole number of servers that meets it; a whole number that
    meets it to within rounding counts. Newton's method on ln B stops at a relative step of 1e-11.

    >>> round(servers_needed(10, 0.01), 5), servers_needed(10, 0.01, integer=True)
    (17.44497, 18)
    """
    solve = whole_servers_at if flag(integer, "integer") else servers_at
    servers = elementwise(
        lambda a, beta: solve(np.where(a > 0, a, 1.0), np.where(a > 0, np.log(beta), 0.0)),
        traffic=amounts(traffic, "traffic"),
        blocking=probabilities(blocking, "blocking"),
    )
    if not integer:
        return servers
    return int(servers) if isinstance(servers, float) else servers.astype(np.int64)


def max_traffic(servers: ArrayLike, blocking: ArrayLike) -> Values:
    """The most erlangs that may be offered to `servers` without passing the fraction `blocking`.

    >>> round(max_traffic(15, 0.01), 3)
    8.108
    """
    beta = probabilities(blocking, "blocking")
    require(beta < 1, beta, "blocking", "must be below 1, which any traffic meets (1% is 0.01)")
    return elementwise(_traffic_at, servers=amounts(servers, "servers"), blocking=beta)


def offered_traffic(carried: ArrayLike, servers: ArrayLike) -> Values:
    """The offered erlangs that explain a measured `carried` load on `servers`.

    No finite traffic keeps every server busy, so `carried` must be below `servers`.

    >>> round(offered_traffic(1.2, 2), 9)
    2.0
    """
    load, x = amounts(carried, "carried"), amounts(servers, "servers")
    room = np.asarray(elementwise(lambda c, n: (n - c) + (c == 0), carried=load, servers=x))
    rule = "must be below the servers that carry it, as no finite traffic keeps them all busy"
    require(room > 0, np.broadcast_to(load, room.shape), "carried", rule)
    return elementwise(_offered, carried=load, servers=x)


def servers_at(a: Floats, log_cap: Floats) -> Floats:
    """The x with ln B(a, x) = `log_cap`, for flat arrays with a > 0.

    ln B is concave, so after one step Newton's iterates fall to the root from above.
    """
    x = np.sqrt(-2.0 * a * log_cap) - a * np.expm1(log_cap) - log_cap
    todo = np.flatnonzero(log_cap < 0)
    for _ in range(_MAX_STEPS):
        if not todo.size:
            return np.abs(x)
        terms = _integral.log_terms(a[todo], x[todo])
        step = (terms.log_b - log_cap[todo]) / terms.mean
        x[todo] = np.maximum(x[todo] + step, 0.0)
        todo = todo[~(np.abs(step) <= 1e-11 * x[todo])]
    raise ConvergenceError(f"no servers found for {a[todo[0]]:.17g} Erl in {_MAX_STEPS} steps")


def whole_servers_at(a: Floats, log_cap: Floats) -> Floats:
    """The least whole x with ln B(a, x) ≤ `log_cap` to within rounding, as floats."""
    nearest = np.rint(servers_at(a, log_cap))
    return nearest + (_integral.log_b(a, nearest) > log_cap + log_rounding(log_cap))


def log_rounding(log_blocking: Values) -> Values:
    """How far apart two values of ln B can be through rounding alone, by either method."""
    return 4e-16 * (log_blocking < 0) - 5e-13 * log_blocking


def _traffic_at(servers: Floats, blocking: Floats) -> Floats:
    from scipy.special import gammaln

    def excess(a: Floats, x: Floats, log_cap: Floats) -> Floats:
        return _integral.log_b(a, x) - log_cap

    x, log_cap = np.maximum(servers, 1e-300), np.log(blocking)
    # B < aˣ/x! bounds the traffic from below, and carried < x from above.
    low = np.maximum((log_cap + gammaln(x + 1.0)) / x - 1.0, _LOG_SMALLEST)
    high = np.log(x) - np.log1p(-blocking) + 1.0
    traffic = np.zeros_like(x)
    some = excess(np.exp(low), x, log_cap) < 0  # else the answer is below the smallest float
    traffic[some] = _solve_for_traffic(excess, low[some], high[some], x[some], log_cap[some])
    return traffic


def _offered(carried: Floats, servers: Floats) -> Floats:
    def excess(a: Floats, x: Floats, load: Floats) -> Floats:
        log_b = _integral.log_b(a, x)
        idle = _integral.idle_servers(a, x, log_b)
        return np.where(load < 0.5 * x, -a * np.expm1(log_b) - load, (x - load) - idle) / load

    traffic = carried.copy()
    some = carried > 1e-320
    c, x = carried[some], servers[some]
    # At most a − c = c/(x − c) erlangs are lost, with equality for one server.
    high = np.log(c) + np.log1p(x - c) - np.log(x - c) + 1.0
    traffic[some] = _solve_for_traffic(excess, np.log(c) - 1.0, high, x, c)
    return traffic


def _solve_for_traffic(
    excess: Callable[[Floats, Floats, Floats], Floats], low: Floats, high: Floats, *args: Floats
) -> Floats:
    """The root of `excess(traffic, *args)` whose log lies between `low` and `high`."""
    from scipy.optimize.elementwise import find_root

    found = find_root(
        lambda log_a, *rest: excess(np.exp(log_a), *rest),
        (low, high),
        args=args,
        tolerances={"xatol": 4e-16, "xrtol": 4e-16},
    )
    if not found.success.all():
        raise ConvergenceError(f"no traffic found for {args[0][~found.success][0]:.17g} servers")
    return np.exp(found.x)
