"""The frontier for real numbers of servers, under Erlang B."""

from ._newton import Groups
from ._solver import ContinuousSolver

__all__ = ["ContinuousSolver", "Groups"]
