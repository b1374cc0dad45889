"""Text and tables for a terminal or a page."""

import html
from collections.abc import Sequence
from unicodedata import combining, east_asian_width


def escape(text: str) -> str:
    """`text` for a page, where it is neither markup nor, between dollar signs, mathematics."""
    return html.escape(text).replace("$", "<span>$</span>")


def printable(text: str) -> str:
    """`text` for a terminal, which would act on a line break or an escape code."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def width_of(text: str) -> int:
    """In a terminal, where a Chinese character takes two places and an accent none."""
    if text.isascii():
        return len(text)
    return sum(0 if combining(c) else 1 + (east_asian_width(c) in "WF") for c in text)


def text_table(title: str, rows: Sequence[Sequence[str]]) -> str:
    """`rows`, of which the first is the header, in aligned columns under `title`."""
    rows = [list(map(printable, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in rows
    ]
    return "\n".join([title, *lines])


def html_table(title: str, rows: Sequence[Sequence[str]]) -> str:
    """The same as `text_table`, for a page."""

    def line(row: Sequence[str], tag: str) -> str:
        first = f'<{tag} style="text-align:left">{escape(row[0])}</{tag}>'
        return f"<tr>{first}{''.join(f'<{tag}>{escape(cell)}</{tag}>' for cell in row[1:])}</tr>"

    body = "".join(line(row, "td") for row in rows[1:])
    head = line(rows[0], "th")
    return f"<p>{escape(title)}</p><table><thead>{head}</thead><tbody>{body}</tbody></table>"
