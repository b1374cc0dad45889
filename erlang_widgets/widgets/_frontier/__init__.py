"""FrontierWidget, in parts: its state, its words, and a class for each region of the page."""

from ._widget import FrontierWidget

__all__ = ["FrontierWidget"]
