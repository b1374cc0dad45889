"""The cells of a table before any has a meaning, and the limits on how many there may be."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from ..._basics import MAX_GROUPS
from .._errors import TableError

MAX_BYTES = 20_000_000
MAX_ROWS = MAX_GROUPS + 10_000  # leaves room for titles, subtotals and notes
MAX_TABLE_CELLS = 3_000_000
MAX_COLUMNS = 16_384
HEAD_ROWS = 50  # the header is among this many rows, not counting blank ones

# A float is a number that its source stored as one. Text still has to be interpreted.
Cell = str | float


class Row(NamedTuple):
    number: int  # as the user sees it, from 1
    cells: Sequence[Cell]

    def cell(self, column: int | None) -> Cell:
        """The cell without surrounding spaces, or "" where there is none."""
        if column is None or column >= len(self.cells):
            return ""
        cell = self.cells[column]
        return cell.strip() if isinstance(cell, str) else cell

    def filled(self) -> list[int]:
        return [column for column in range(len(self.cells)) if self.cell(column) != ""]


class Grid(NamedTuple):
    rows: list[Row]  # blank rows are left out
    separator: str | None = None  # of delimited text


class Judge(NamedTuple):
    """What picks a separator or a sheet: the one whose cells mean most."""

    score: Callable[[Sequence[Row]], int]  # how many roles the best header among the rows has
    is_number: Callable[[Cell], bool]


def collect(rows: Iterable[Row], first: int | None = None) -> list[Row]:
    """The rows that hold something (or the `first` few), stopping as soon as a limit is passed."""
    kept: list[Row] = []
    cells = 0
    for row in rows:
        cells += len(row.cells)
        require_size(len(kept), cells)
        if any(not isinstance(cell, str) or cell.strip() for cell in row.cells):
            kept.append(row)
            if len(kept) == first:
                break
    return kept


def require_size(rows: int, cells: int) -> None:
    if rows > MAX_ROWS:
        raise too_many_groups()
    if cells > MAX_TABLE_CELLS:
        raise TableError(
            f"the table is past the limit of {MAX_TABLE_CELLS:,} cells: "
            "copy just the rows and columns that matter to a new file"
        )


def too_many_groups() -> TableError:
    return TableError(
        f"the table has more rows than the limit of {MAX_GROUPS:,} groups: "
        "keep one row for each group"
    )
