"""A table that stays open while its reader's questions are answered."""

import io
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from ._columns import best_header_score, find_table, looks_numeric
from ._errors import Note, TableError, counted
from ._files import Judge, read_grid
from ._groups_read import read_groups
from ._options import OPTIONS, checked
from ._reading import Outcome, Preview, Reading


class TableFile:
    """`progress` is called now and then with the share of the work that is done, from 0 to 1."""

    def __init__(self, source: Any, progress: Callable[[float], object] | None = None) -> None:
        self._source = source

    def _again(self) -> Any:
        source = self._source
        if isinstance(source, io.BytesIO | io.StringIO):
            return type(source)(source.getvalue())  # type: ignore[arg-type]
        return source

    def read(
        self,
        kappa: float | None = None,
        *,
        integer: bool | None = None,
        any_kappa: bool = False,
        **options: Any,
    ) -> Outcome:
        """As `read_table`. With `any_kappa`, a table that gives no κ gets one that stands in."""
        given = checked(options)
        problem, _, has_kappa, saved = read_groups(self._again(), kappa, integer, given, any_kappa)
        note = Note(f"Each row is a group: {counted(len(problem.names), 'group')}.", "rows")
        return Outcome(Reading(problem, (note,)), {"rows": "groups"}, None, has_kappa, saved)

    def preview(self, count: int = 8, **options: Any) -> Preview:
        """The first `count` rows under the header. This works for a table that cannot be read."""
        named = {k[:-7]: v for k, v in options.items() if k.endswith("_column") and v is not None}
        judge = Judge(partial(best_header_score, named=named), looks_numeric)
        titles, rows, roles = [], [], {}
        with suppress(TableError):
            grid = read_grid(self._again(), options.get("sheet"), options.get("encoding"), judge)
            rows = grid.rows[:count]
            titles = [""] * max((len(row.cells) for row in rows), default=0)
            table = find_table(grid, named)
            titles, rows = table.titles, table.rows[:count]
            roles = {column + 1: f"{role}_column" for role, column in table.columns.items()}
        cells = [[str(row.cell(column)) for column in range(len(titles))] for row in rows]
        roles = {column: keyword for column, keyword in roles.items() if keyword in OPTIONS}
        return Preview(titles, cells, [row.number for row in rows], roles, [])
