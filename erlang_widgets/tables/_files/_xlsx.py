"""A sheet of an Excel workbook to rows."""

import datetime
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any

from .._errors import TableError, listed, quoted
from ._archive import unpack
from ._grid import HEAD_ROWS, Cell, Grid, Judge, Row, collect
from ._typed import as_cell

_LAST_ROW = 1_048_576  # of any sheet that Excel can write
_TOP_ROWS = 1_000  # a sheet with nothing in these is taken to be empty


def read_xlsx(data: bytes, sheet: str | int | None, judge: Judge) -> Grid:
    try:
        import openpyxl
    except ImportError:
        raise TableError(
            'reading .xlsx needs openpyxl: run pip install ".[lab]" in a clone of '
            "erlang-widgets, or save the table as CSV"
        ) from None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(
                unpack(data), read_only=True, data_only=True, keep_links=False
            )
            sheets = book.worksheets
            chosen = _only_table(sheets, judge) if sheet is None else _named(sheets, sheet)
            return Grid(collect(_rows(chosen)))
    except (TableError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook fails in zipfile, zlib, XML or openpyxl
        raise TableError(
            "the workbook is damaged: open it in a spreadsheet and save it again as .xlsx or CSV"
        ) from error


def _named(sheets: list[Any], wanted: str | int) -> Any:
    for sheet in sheets:
        if isinstance(wanted, str) and sheet.title.strip().casefold() == wanted.strip().casefold():
            return sheet
    for position, sheet in enumerate(sheets, 1):
        if str(position) == str(wanted):
            return sheet
    raise TableError(f"there is no sheet {quoted(wanted)}: choose from {_titles(sheets)}")


def _only_table(sheets: list[Any], judge: Judge) -> Any:
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    heads = ((sheet, collect(islice(_rows(sheet), _TOP_ROWS), HEAD_ROWS)) for sheet in visible)
    scores = {sheet: judge.score(head) for sheet, head in heads if head}
    tables = [sheet for sheet in scores if scores[sheet]] or list(scores) or sheets[:1]
    if len(tables) > 1:
        raise TableError(
            f"the workbook has several tables, in the sheets {_titles(tables)}: save one of them "
            f"on its own, or choose it with sheet={quoted(tables[0].title)}"
        )
    return tables[0]


def _titles(sheets: list[Any]) -> str:
    return listed([quoted(sheet.title) for sheet in sheets])


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs understate them, which would cut rows off
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number > _LAST_ROW:
            raise ValueError("a row beyond the end of a sheet")
        yield Row(number, ["" if cell.value is None else _value(cell) for cell in cells])


def _value(cell: Any) -> Cell:
    value = as_cell(cell.value)
    if isinstance(cell.value, datetime.time | datetime.timedelta):
        # Whoever types 3:00 for three minutes gets three hours from Excel, shown as 3:00.
        # Keep what they saw, so that the header has to say which is meant.
        shows_seconds = "s" in cell.number_format.lower()
        return value if shows_seconds else str(value).removesuffix(":00")
    return value
