"""Delimited text to rows, finding the separator."""

import csv
import io
import re
from collections.abc import Iterator
from contextlib import suppress

from .._errors import TableError
from ._grid import HEAD_ROWS, MAX_COLUMNS, Grid, Judge, Row, collect

_ONE_COLUMN = "\x1f"  # a separator that no table holds
_SEPARATORS = "\t;|,"  # the earlier wins a tie, as a comma may also be a decimal mark
_DECLARED = re.compile(r'"?sep=([^"\r\n])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_CONTROL = re.compile(r"[\x01-\x08\x0e-\x19]")


def read_delimited(text: str, judge: Judge) -> Grid:
    # A byte-order mark, the padding of fixed-width exports, and the end mark of DOS.
    text = text.lstrip("\ufeff").replace("\0", "").rstrip("\x1a")
    if len(_CONTROL.findall(text, 0, 4096)) > 8:
        raise TableError("this is not a table of text: save it as CSV or .xlsx")
    if not text.strip(_SEPARATORS + " \r\n"):
        return Grid([])
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _find_separator(text[:200_000], judge)
    return Grid(collect(_rows(text, separator, strict=True)), separator)


def _find_separator(sample: str, judge: Judge) -> str:
    """The separator that shows the fullest header, and then the most rows with a number."""
    score, looks_numeric = judge
    merits = {}
    for separator in [*_SEPARATORS, _ONE_COLUMN, " "]:
        rows: list[Row] = []
        with suppress(TableError):
            rows = collect(_rows(sample, separator, strict=False), HEAD_ROWS)
        if separator == _ONE_COLUMN:
            # Under a header of one cell, "50,5" is one number.
            split = sum(looks_numeric(row.cells[0]) for row in rows)
        else:
            wide = [row for row in rows if len(row.cells) > 1]
            split = sum(any(map(looks_numeric, row.cells)) for row in wide)
            if separator == "," and not (rows and len(rows[0].cells) > 1) and score(rows) == 1:
                split -= sum(looks_numeric(",".join(map(str, row.cells))) for row in wide)
        merits[separator] = (score(rows), split)
    # Names and numbers hold spaces too, so only a header can show that spaces separate.
    if merits[" "][0] < 2 or any(merits[other][1] for other in _SEPARATORS):
        del merits[" "]
    return max(merits, key=merits.__getitem__)


def _rows(text: str, separator: str, *, strict: bool) -> Iterator[Row]:
    # Strict quoting, or one stray quote would swallow the rows after it.
    lines = _lines(text, separator)
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    number = 0
    try:
        for number, cells in enumerate(reader, 1):
            if cells:
                yield Row(number, cells)
    except csv.Error:
        raise TableError(
            f'row {number + 1} has a stray quote (") or a cell that never ends: remove the '
            "quote, or save the table again from a spreadsheet"
        ) from None


def _lines(text: str, separator: str) -> Iterator[str]:
    padded_quote = re.compile(rf'(?<=[^"{re.escape(separator)}]") +(?=[{re.escape(separator)}]|$)')
    for number, line in enumerate(io.StringIO(text, newline=None), 1):
        if len(line) > MAX_COLUMNS and max(map(line.count, separator + _SEPARATORS)) > MAX_COLUMNS:
            raise TableError(
                f"line {number} is past the limit of {MAX_COLUMNS:,} columns: "
                "put each group in a row of its own"
            )
        yield padded_quote.sub("", line) if '" ' in line and separator != " " else line
