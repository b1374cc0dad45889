"""AlgorithmWidget: the paper's Algorithm 1, one step at a time."""

from ._widget import AlgorithmWidget

__all__ = ["AlgorithmWidget"]
