"""DerivativesWidget: its traits and controls, and its three pairs of charts."""

from ._widget import DerivativesWidget

__all__ = ["DerivativesWidget"]
