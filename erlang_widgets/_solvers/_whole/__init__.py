"""The exact frontier in whole servers."""

from ._path import Path
from ._solver import WholeSolver
from ._units import NOTHING, Ladder

__all__ = ["NOTHING", "Ladder", "Path", "WholeSolver"]
