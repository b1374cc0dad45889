"""The exact frontier in whole servers."""

from ._solver import WholeSolver

__all__ = ["WholeSolver"]
