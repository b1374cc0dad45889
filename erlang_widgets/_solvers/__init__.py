"""The frontier: in real numbers of servers, which is the paper's problem, and in whole ones."""

from ._continuous import ContinuousSolver, Groups
from ._splits import Splits
from ._whole import WholeSolver

__all__ = ["ContinuousSolver", "Groups", "Splits", "WholeSolver"]
