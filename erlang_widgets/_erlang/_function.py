"""The Erlang B function for real numbers of servers, and what follows from it directly.

Traffic is offered traffic in erlangs. Arguments broadcast like those of a ufunc, and scalars give
a float. Where there is no traffic nothing is blocked, so B(0, x) = 0, even for x = 0.
"""

from typing import NamedTuple, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from .._basics import Floats, Values, amounts, elementwise
from . import _gamma, _integral


class ErlangDerivatives(NamedTuple):
    """B, its first and second derivatives in the servers, and its derivative in the traffic."""

    value: Values
    d_servers: Values
    d2_servers: Values
    d_traffic: Values


class _Arguments(TypedDict):
    traffic: Floats
    servers: Floats


def erlang_b(traffic: ArrayLike, servers: ArrayLike) -> Values:
    """The fraction of arrivals that find all `servers` busy, when offered `traffic` erlangs.

    >>> round(erlang_b(10, 12.5), 5)
    0.10103
    """
    return elementwise(_gamma.blocking, **_checked(traffic, servers))


def log_erlang_b(traffic: ArrayLike, servers: ArrayLike) -> Values:
    """The natural log of `erlang_b`, accurate where B is too small for a float or rounds to 1.

    >>> round(log_erlang_b(10, 1000), 4)
    -3619.5431
    """
    return elementwise(log_blocking, **_checked(traffic, servers))


def erlang_b_derivatives(traffic: ArrayLike, servers: ArrayLike) -> ErlangDerivatives:
    """B with its derivatives: `.value`, `.d_servers`, `.d2_servers` and `.d_traffic`.

    >>> f"{erlang_b_derivatives(0.5, 5).d_servers:.3e}"
    '-3.790e-04'
    """
    return ErlangDerivatives(*elementwise(_derivatives, outputs=4, **_checked(traffic, servers)))


def carried_traffic(traffic: ArrayLike, servers: ArrayLike) -> Values:
    """The erlangs served, a·(1 − B), which is the mean number of busy servers.

    >>> round(carried_traffic(2, 2), 6)
    1.2
    """
    return elementwise(
        lambda a, x: 0.0 - a * np.expm1(log_blocking(a, x)), **_checked(traffic, servers)
    )


def lost_traffic(traffic: ArrayLike, servers: ArrayLike) -> Values:
    """The erlangs turned away, a·B.

    >>> round(lost_traffic(2, 2), 6)
    0.8
    """
    return elementwise(lambda a, x: a * _gamma.blocking(a, x), **_checked(traffic, servers))


def log_blocking(a: Floats, x: Floats) -> Floats:
    """ln B for unchecked arrays of one shape, −∞ where there is no traffic."""
    if a.all():
        return _integral.log_b(a, x)
    return np.where(a > 0, _integral.log_b(np.where(a > 0, a, 1.0), x), -np.inf)


def _checked(traffic: ArrayLike, servers: ArrayLike) -> _Arguments:
    return {"traffic": amounts(traffic, "traffic"), "servers": amounts(servers, "servers")}


def _derivatives(traffic: Floats, x: Floats) -> tuple[Floats, ...]:
    silent = traffic == 0
    a = np.where(silent, 1.0, traffic)
    terms = _integral.log_terms(a, x)
    value = np.where(silent, 0.0, np.exp(terms.log_b))
    d_servers = 0.0 - value * terms.mean
    # The paper's (4), written as B/a times the idle servers. At a = 0 it is the slope of aˣ/x!.
    idle = _integral.idle_servers(a, x, terms.log_b)
    with np.errstate(over="ignore", divide="ignore"):
        d_traffic = np.exp(terms.log_b - np.log(a) + np.log(np.maximum(idle, 0.0)))
    at_zero = np.select([x == 1, (x > 0) & (x < 1)], [1.0, np.inf], 0.0)
    return (
        value,
        d_servers,
        0.0 - d_servers * terms.gain_decay,
        np.where(silent, at_zero, d_traffic),
    )
