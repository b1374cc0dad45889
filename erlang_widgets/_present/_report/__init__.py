"""A plan as one page to send or print."""

from ._page import plan_report, report_of

__all__ = ["plan_report", "report_of"]
