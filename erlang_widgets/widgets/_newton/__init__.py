"""NewtonWidget: Newton's method for an end of the frontier, one iterate at a time."""

from ._widget import NewtonWidget

__all__ = ["NewtonWidget"]
