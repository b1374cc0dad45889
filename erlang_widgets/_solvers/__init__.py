"""The frontier: in real numbers of servers, which is the paper's problem, and in whole ones."""

from ._continuous import ContinuousSolver, Groups
from ._splits import Splits
from ._whole import NOTHING, Ladder, Path, WholeSolver

__all__ = ["NOTHING", "ContinuousSolver", "Groups", "Ladder", "Path", "Splits", "WholeSolver"]
