"""The checks, hints and per-student numbers of the exercise sheets. nbgrader does the grading."""

from ._sheet import Sheet
from ._verdicts import NotAttempted, WrongAnswer

__all__ = ["NotAttempted", "Sheet", "WrongAnswer"]
