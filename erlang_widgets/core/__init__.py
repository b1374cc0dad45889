"""Numbers only: the Erlang function and the allocation problem."""

from ._erlang import carried_traffic, erlang_b, erlang_b_derivatives, log_erlang_b, lost_traffic
from ._inverses import max_traffic, offered_traffic, servers_needed
from ._problem import Problem
from ._results import Allocation, Frontier
from ._simulation import simulate_blocking
from ._types import ConvergenceError

__all__ = [
    "Allocation",
    "ConvergenceError",
    "Frontier",
    "Problem",
    "carried_traffic",
    "erlang_b",
    "erlang_b_derivatives",
    "log_erlang_b",
    "lost_traffic",
    "max_traffic",
    "offered_traffic",
    "servers_needed",
    "simulate_blocking",
]
