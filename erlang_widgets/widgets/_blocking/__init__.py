"""BlockingWidget: its traits and controls, its charts, and what DerivativesWidget also uses."""

from ._widget import BlockingWidget

__all__ = ["BlockingWidget"]
