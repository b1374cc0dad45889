"""The saved plan's format: its columns, and how names outlast a spreadsheet.

A spreadsheet trims names, and runs or converts whatever looks like a formula or a date. So the
`name` cell is made harmless, and a name that it cannot hold is also written in `name_json`.
"""

import json
import re

from .._columns import Table, parse_number, words
from .._errors import TableError, quoted
from .._files import Row

VERSION = 1
VERSION_COLUMN = "erlang_widgets_plan"
WHOLE_COLUMN = "whole_servers"
EXACT_COLUMN = "name_json"
COLUMNS = {  # by role
    "traffic": "traffic_erl",
    "servers": "current_servers",
    "weight": "weight",
    "minimum": "min_servers",
    "kappa": "kappa",
}

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_NOT_TEXT = re.compile(
    r"true|false|wahr|falsch|vrai|faux|na|n/a|nan|null|none|inf|infinity"
    r"|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-./ ]*\d.*",
    re.IGNORECASE,
)


def as_text(name: str) -> str:
    """A name on one line, behind an apostrophe unless a spreadsheet will leave it alone.

    >>> print(as_text("North"), as_text("=SUM(A1)"), as_text("007"))
    North '=SUM(A1) '007
    """
    text = _one_line(name)
    return text if text[:1].isalpha() and not _NOT_TEXT.fullmatch(text) else f"'{text}"


def exact_name(name: str) -> str:
    """The `name_json` cell: empty, unless `as_text` loses something of the name."""
    return "" if name == _one_line(name) else json.dumps(name)


def _one_line(name: str) -> str:
    return " ".join(_UNPRINTABLE.sub(" ", name).split())


def require_known_version(rows: list[Row]) -> None:
    """Refuse a newer plan before its columns, which may have changed, are looked for."""
    for at, header in enumerate(rows[:10]):
        column = _position([str(cell) for cell in header.cells], VERSION_COLUMN)
        if column is not None and at + 1 < len(rows):
            cell = rows[at + 1].cell(column)
            number = parse_number(cell)
            if number is not None and min(number.readings.values()) > VERSION:
                raise TableError(
                    f"the plan has format version {quoted(cell)}, and this release reads up to "
                    f"version {VERSION}: upgrade erlang-widgets"
                )


class SavedPlan:
    """What a table says if it is a saved plan. Any other table says nothing here."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self.found = _position(table.titles, VERSION_COLUMN) is not None
        self._exact = _position(table.titles, EXACT_COLUMN) if self.found else None
        self._whole = _position(table.titles, WHOLE_COLUMN) if self.found else None

    def saved_rows(self) -> set[int]:
        """The numbers of the rows that were saved, as opposed to added since."""
        cells = ((row, row.cell(self._whole)) for row in self._table.rows)
        return {row.number for row, cell in cells if str(cell).lower() in ("yes", "no")}

    def integer(self, rows: list[Row]) -> bool:
        answer = ""
        for row in rows:
            cell = str(row.cell(self._whole)).lower()
            answer = answer or cell
            if cell and (cell != answer or cell not in ("yes", "no")):
                raise TableError(
                    f"{self._table.row_label(row)}, column {WHOLE_COLUMN!r}: {quoted(cell)} "
                    "does not fit: write yes in every row, or no in every row"
                )
        return answer == "yes"

    def restore_name(self, row: Row, shown: str) -> str:
        """The saved name, unless it has been edited."""
        name = shown.removeprefix("'")
        cell = str(row.cell(self._exact))
        try:
            exact = json.loads(cell) if cell.startswith('"') else name
        except ValueError:
            return name
        return exact if _one_line(exact) == name else name


def _position(titles: list[str], wanted: str) -> int | None:
    key = words(wanted)
    return next((column for column, title in enumerate(titles) if words(title) == key), None)
