"""The table reader's errors, and the wording that keeps each to one line."""

from collections.abc import Sequence


class TableError(ValueError):
    """A table cannot be read without guessing. The message gives the place and a remedy."""

    __module__ = "erlang_widgets.tables"


class MissingKappaError(TableError):
    """Neither the caller nor the table says how many servers there are to split."""


def quoted(value: object) -> str:
    """A cell or a header for a message: short, in quotes, with control characters escaped."""
    text = f"{value:.15g}" if isinstance(value, float) else str(value).strip()
    return repr(text if len(text) <= 40 else text[:39] + "…")


def listed(items: Sequence[str], most: int = 30) -> str:
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more
