"""The saved plan's format: its columns, and how values outlast a spreadsheet.

A spreadsheet rounds numbers, trims names, and runs or converts whatever looks like a formula or
a date. So the visible cells are made harmless, and the `exact` column keeps what they cannot.
"""

import math
import re
from urllib.parse import parse_qsl, urlencode

from ._errors import TableError, quoted
from ._grid import Row
from ._headers import words
from ._layout import Table
from ._numbers import parse_number

VERSION = 1
VERSION_COLUMN = "erlang_widgets_plan"
WHOLE_COLUMN = "whole_servers"
EXACT_COLUMN = "exact"
# The column of each role. Its header is also its key in the `exact` column.
COLUMNS = {
    "name": "name",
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


def exact_cell(name: str, numbers: dict[str, float]) -> str:
    """The `exact` cell of a row with this name and these numbers, by role."""
    fields = {"name": name} if name != _one_line(name) or name.startswith("'") else {}
    for role, number in numbers.items():
        if float(f"{number:.6g}") != number and not number.is_integer():
            fields[COLUMNS[role]] = repr(number)
    return urlencode(fields, errors="surrogatepass")


def _one_line(name: str) -> str:
    return " ".join(_UNPRINTABLE.sub(" ", name).split())


def require_known_version(rows: list[Row]) -> None:
    """Refuse a newer plan before its columns, which may have changed, are looked for."""
    for at, header in enumerate(rows[:10]):
        column = _position([str(cell) for cell in header.cells], VERSION_COLUMN)
        for row in rows[at + 1 :] if column is not None else ():
            cell = row.cell(column)
            number = parse_number(cell)
            version = math.nan if number is None else min(number.readings.values())
            if version > VERSION:
                raise TableError(
                    f"row {row.number}: the plan has format version {version:g}, and this release "
                    f"reads up to version {VERSION}: upgrade erlang-widgets"
                )


class SavedPlan:
    """What a table says if it is a saved plan. Any other table says nothing here."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._version = _position(table.titles, VERSION_COLUMN)
        self.found = self._version is not None
        self._exact = _position(table.titles, EXACT_COLUMN) if self.found else None
        self._whole = _position(table.titles, WHOLE_COLUMN) if self.found else None

    def saved_rows(self) -> set[int]:
        """The numbers of the rows that were saved, as opposed to added since."""
        return {row.number for row in self._table.rows if row.cell(self._version) != ""}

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
        exact = self._fields(row).get("name")
        if exact is not None and _one_line(exact).lstrip("' ") == _one_line(shown).lstrip("' "):
            return exact
        return shown.removeprefix("'")

    def restore_numbers(self, row: Row, shown: dict[str, float]) -> dict[str, float]:
        """The saved numbers by role, wherever the cell still agrees with them to six digits."""
        fields = self._fields(row)
        restored = dict(shown)
        for role, value in shown.items() if fields else ():
            number = parse_number(fields.get(COLUMNS.get(role, ""), ""))
            exact = math.nan if number is None else number.readings.get(".", math.nan)
            if math.isclose(exact, value, rel_tol=5e-6):
                restored[role] = exact
        return restored

    def _fields(self, row: Row) -> dict[str, str]:
        cell = str(row.cell(self._exact))
        try:
            return dict(parse_qsl(cell, errors="surrogatepass")) if cell else {}
        except ValueError:
            return {}


def _position(titles: list[str], wanted: str) -> int | None:
    key = words(wanted)
    return next((column for column, title in enumerate(titles) if words(title) == key), None)
