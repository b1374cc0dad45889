"""The allocation problem and its results. `__all__` is public; the rest is for sibling packages."""

from .._basics import ConvergenceError
from .._erlang import (
    carried_traffic,
    erlang_b,
    erlang_b_derivatives,
    log_erlang_b,
    lost_traffic,
    max_traffic,
    offered_traffic,
    servers_needed,
    simulate_blocking,
)
from . import _moved as _moved
from ._problem import FIELDS as FIELDS, Problem
from ._results import Allocation, Frontier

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
