"""A path, a file object or a DataFrame to rows. The content decides the format, not the name."""

import os
import sys
from typing import IO, Any

from .._errors import TableError
from ._delimited import read_delimited
from ._encoding import decode
from ._grid import MAX_BYTES, Grid, Judge
from ._typed import read_frame
from ._xlsx import read_xlsx

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password",
    b"%PDF": "a PDF",
    b"\x1f\x8b": "a gzip archive",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
}


def read_grid(source: object, sheet: str | int | None, encoding: str | None, judge: Judge) -> Grid:
    pandas = sys.modules.get("pandas")  # whoever has a DataFrame has imported it
    if pandas is not None and isinstance(source, pandas.DataFrame):
        return read_frame(source)
    if isinstance(source, str) and "\n" in source:
        raise TypeError("source is a table's text, not a path: wrap it in io.StringIO")
    if isinstance(source, str | os.PathLike):
        with open(os.path.expanduser(source), "rb") as file:
            content = _contents(file)
    elif hasattr(source, "read"):
        content = _contents(source)
    else:
        raise TypeError(
            f"source must be a path, a file object or a DataFrame, not {type(source).__name__}"
        )
    if isinstance(content, bytes):
        if content.startswith(b"PK\x03\x04"):
            return read_xlsx(content, sheet, judge)
        for start, kind in _OTHER_FORMATS.items():
            if content.startswith(start):
                raise TableError(f"the file is {kind}: save the table as plain .xlsx or CSV")
        content = decode(content, encoding)
    if sheet is not None:
        raise TableError(f"this is not a workbook, so it has no sheets: leave out sheet={sheet!r}")
    return read_delimited(content, judge)


def _contents(file: IO[Any] | Any) -> Any:
    """All of a text or binary file, of which no more than the limit is ever read."""
    try:
        content = piece = file.read(MAX_BYTES + 1)
        while piece and len(content) <= MAX_BYTES:  # a pipe may come in pieces
            piece = file.read(MAX_BYTES + 1 - len(content))
            content += piece
    except UnicodeError:
        raise TableError(
            "the file was opened as text in the wrong encoding: give its path, or open it with 'rb'"
        ) from None
    if len(content) > MAX_BYTES:
        raise TableError(
            f"the file is past the limit of {MAX_BYTES / 1e6:g} MB: "
            "keep one row for each group, and only the columns that matter"
        )
    return content
