"""`erlang-widgets app`: FrontierWidget as a private page of its own."""

from ._command import add_parser

__all__ = ["add_parser"]
