"""A plan as one page to send or print."""

from ._page import plan_report

__all__ = ["plan_report"]
