"""The frontier for real numbers of servers, under Erlang B."""

from ._newton import Groups, least_loss
from ._solver import ContinuousSolver

__all__ = ["ContinuousSolver", "Groups", "least_loss"]
