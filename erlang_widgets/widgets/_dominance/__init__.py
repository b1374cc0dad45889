"""DominanceWidget: every whole split of a small problem, and which of them beat which."""

from ._widget import DominanceWidget

__all__ = ["DominanceWidget"]
