"""`erlang-widgets size`: how many servers, for one group or for a table."""

from ._command import add_parser

__all__ = ["add_parser"]
