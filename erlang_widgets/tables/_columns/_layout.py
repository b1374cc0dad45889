"""Find the header and the data among titles, units, rules and notes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from .._errors import TableError, quoted
from .._files import HEAD_ROWS, Grid, Row
from ._headers import recognise
from ._numbers import looks_numeric, parse_number
from ._roles import Named, assign, header_score, no_traffic, titles_of
from ._units import ERLANG_WORDS, clock_fields, holding_unit, period

_RULE = re.compile(r"```\w*|[-=:+ ]*(?:---|===)[-=:+ ]*")
_NOTE = re.compile(
    r"[#*] |(?:sources?|notes?|quelle) ?:|(?:generated|exported|printed)(?::| on| at| by| \d)"
    r"|\(\d+ rows?(?: affected)?\)$|page \d+ of \d+$",
    re.IGNORECASE,
)


@dataclass
class Table:
    titles: list[str]  # all empty where there is no header
    columns: dict[str, int]  # by role
    rows: list[Row]  # groups, and perhaps totals

    def title(self, role: str) -> str:
        """The column of a role, as a message names it."""
        column = self.columns[role]
        return f"column {quoted(self.titles[column]) if self.titles[column] else column + 1}"

    def row_label(self, row: Row) -> str:
        name = row.cell(self.columns.get("name"))
        return f"row {row.number}" + (f" ({quoted(name)})" if name != "" else "")

    def error(self, row: Row, role: str, message: str) -> TableError:
        return TableError(f"{self.row_label(row)}, {self.title(role)}: {message}")


def best_header_score(rows: Sequence[Row], named: Named) -> int:
    return max((header_score(row, named) for row in rows[:HEAD_ROWS]), default=0)


def find_table(grid: Grid, named: Named) -> Table:
    rows = [row for row in grid.rows if not _is_rule(row)]
    if not rows:
        raise TableError("the table is empty: give one row for each group, with its traffic")
    at = _header_position(rows[:HEAD_ROWS], named)
    if at is None:
        table = _without_known_header(rows, named)
    else:
        table = _under_header(rows[at], rows[at + 1 :], named)
        _require_no_data_above(table, rows[: at + 1])
    table.rows = _without_notes(table.rows)
    if not table.rows:
        raise TableError("the table has a header but no data: add one row for each group")
    if grid.separator is not None:
        _require_aligned(table, grid.separator)
    if "name" not in table.columns:
        _adopt_names(table)
    _drop_empty_columns(table, named)
    return table


def _is_rule(row: Row) -> bool:
    """Whether the row is a line of dashes or a code fence."""
    return all(
        isinstance(c, str) and (not c.strip() or _RULE.fullmatch(c[:200])) for c in row.cells
    )


def _is_value(row: Row, column: int) -> bool:
    cell = row.cell(column)
    return looks_numeric(cell) or clock_fields(str(cell)) is not None


def _values(row: Row) -> list[int]:
    return [column for column in row.filled() if _is_value(row, column)]


def _header_position(rows: list[Row], named: Named) -> int | None:
    """The first of the rows that name the most roles. A group may be called "Traffic" too."""
    scores = [header_score(row, named) for row in rows]
    for at, row in enumerate(rows):
        if scores[at] == 1 and _values(row) and len(row.filled()) <= 3 and not named:
            scores[at] = 0
    best = max(scores)
    if best == 0:
        return None
    # A title such as "Traffic" is narrower than the header that follows it.
    tied = [at for at, score in enumerate(scores) if score == best]
    return next((at for at in tied if len(rows[at].filled()) > 1), tied[0])


def _under_header(header: Row, rows: list[Row], named: Named) -> Table:
    titles = titles_of(header)
    if rows and _is_units_row(rows[0]):
        units, rows = rows[0], rows[1:]
        for column, title in enumerate(titles):
            if _is_unit(unit := str(units.cell(column))):
                titles[column] = f"{title} ({unit})"
        # The caller names columns by the header alone.
        plain = assign(titles_of(header), named) if named else {}
        named = {role: plain[role] + 1 for role in named}
    return Table(titles, assign(titles, named), rows)


def _is_unit(text: str) -> bool:
    bare = text.strip("[]() ").lower()
    if bare in ERLANG_WORDS or bare in ("%", "ccs", "merl"):
        return True
    return holding_unit(bare) is not None or (period(bare) is not None and not bare[0].isdigit())


def _is_units_row(row: Row) -> bool:
    texts = [str(row.cell(column)) for column in row.filled()]
    fillers = ("", "-", "–", "#", "unit", "units", "count", "number", "text")
    others = [text for text in texts if text.strip("[]() ").lower() not in fillers]
    # A lone "S" or "E" in the first column is a group without its numbers.
    first = str(row.cell(0))
    if len(first) == 1 and first.isupper():
        return False
    return all(_is_unit(text) or text.startswith("1/") for text in others)


def _require_no_data_above(table: Table, rows: list[Row]) -> None:
    """A sheet can hold two tables, and sorting one can leave its header in the middle."""
    for row, below in pairwise(rows):
        if header_score(row, {}) and len(row.filled()) > 1 and not _values(row) and _values(below):
            raise TableError(
                f"there are two tables, with headers in rows {row.number} and {rows[-1].number}: "
                "join them under one header, or delete one"
            )
    needed = [column for role, column in table.columns.items() if role != "name"]
    for below, row in pairwise(reversed(rows)):
        if below.number - row.number > 1:
            return
        if all(_is_value(row, column) for column in needed) and ":" not in str(row.cell(0)):
            raise TableError(
                f"row {row.number} looks like data, but the header is in row {rows[-1].number}: "
                "move it below the header, or put a blank row after it if it is a title"
            )


def _without_known_header(rows: list[Row], named: Named) -> Table:
    """Columns by the caller's positions, or else as name, erlangs and current servers."""
    start = next((at for at, row in enumerate(rows[:HEAD_ROWS]) if _values(row)), None)
    if start is None:
        raise no_traffic(titles_of(max(rows[:HEAD_ROWS], key=lambda row: len(row.filled()))))
    first, body = rows[start], rows[start:]
    if recognise(str(first.cell(0))).role == "name" and _is_dated(first):
        return _under_header(first, body[1:], named)
    if start and not _is_title(rows[start - 1], first):
        return _under_header(rows[start - 1], body, named)
    for row, below in pairwise(rows[: start + 1]):
        if not _is_title(row, below):
            raise no_traffic(titles_of(row))
    titles = [""] * max(len(row.cells) for row in body)
    if named.keys() & {"traffic", "rate", "holding", "carried"}:
        return Table(titles, assign(titles, named), body)
    filled = sorted({column for row in body for column in row.filled()})
    texts = [column for column in filled if column not in _values(first)]
    numbers = [column for column in filled if column not in texts]
    if len(filled) == 1:
        roles = ["traffic"]
    elif texts == filled[:1] and len(numbers) <= 2:
        roles = ["name", "traffic", "servers"]
    else:
        raise TableError(
            f"row {first.number} is not a header, and without one the columns must be name, "
            "erlangs and perhaps servers: add a header such as 'name,traffic,servers', or give "
            "positions, as in traffic_column=2"
        )
    positions = {role: column + 1 for role, column in zip(roles, filled, strict=False)}
    return Table(titles, assign(titles, {**positions, **named}), body)


def _is_dated(row: Row) -> bool:
    """Whether the row's numbers could be the years or hours that head columns."""
    cells = [titles_of(row)[column] for column in _values(row)]
    return all(re.fullmatch(r"(?:19|20)\d\d|\d\d?:\d\d", cell) for cell in cells)


def _is_title(row: Row, below: Row) -> bool:
    """Whether a row of text is neither a header nor a group whose numbers are missing."""
    filled = row.filled()
    text = str(row.cell(filled[0]))
    if _NOTE.match(text):
        return True
    if below.number - row.number > 1:
        return len(filled) == 1 or len(filled) < len(below.filled())
    return len(filled) == 1 and len(below.filled()) > 1 and (len(text.split()) > 3 or ": " in text)


def _without_notes(rows: list[Row]) -> list[Row]:
    """Leave out remarks under the table. A text like the names might be a group, so it stays."""
    end = len(rows)
    while end > 1 and not _values(rows[end - 1]):
        end -= 1
    set_apart = False
    kept = rows[:end]
    names = [str(row.cell(row.filled()[0])) for row in kept if end < len(rows)]
    most_words = max((len(name.split()) for name in names), default=0) + 3
    colons = any(": " in name for name in names)
    for above, row in pairwise(rows[end - 1 :]):
        set_apart = set_apart or row.number - above.number > 1
        text = " ".join(titles_of(row)).strip()
        unlike_names = len(text.split()) > most_words or (": " in text and not colons)
        prose = set_apart and len(row.filled()) == 1 and unlike_names
        if not (prose or _NOTE.match(text)):
            kept.append(row)
    return kept


def _require_aligned(table: Table, separator: str) -> None:
    """An unquoted 1,200 in a comma-separated row moves every cell after it."""
    last = max((column for column, title in enumerate(table.titles) if title), default=None)
    width = len(table.titles)
    usual = max(width, min(len(row.cells) for row in table.rows))
    for row in table.rows if last is not None else ():
        split = len(row.cells) > usual and separator == "," and _may_hold_split_number(row)
        if split or (len(row.cells) > width and row.filled()[-1] > (last or 0)):
            raise TableError(
                f"row {row.number} has {len(row.cells)} cells but the header has {width}: put "
                f"quotes around any value that holds {separator!r}, or give each column a header"
            )


def _may_hold_split_number(row: Row) -> bool:
    return re.search(r"(?:^|,)\d{1,3},\d{3}\b", ",".join(map(str, row.cells))) is not None


def _adopt_names(table: Table) -> None:
    """Without a header for names, they are in the first column of text that tells rows apart."""
    taken = set(table.columns.values())
    for column in range(len(table.titles)):
        # The last row may be a total without a name.
        if column in taken or any(row.cell(column) == "" for row in table.rows[:-1]):
            continue
        names = {row.cell(column) for row in table.rows}
        varied = len(names) > len(table.rows) / 2
        if varied and any(name != "" and parse_number(name) is None for name in names):
            table.columns["name"] = column
            return


def _drop_empty_columns(table: Table, named: Named) -> None:
    """An optional column with nothing in it is as good as absent."""
    optional = ["name", "weight", "minimum", "kappa"]
    if "carried" not in table.columns:
        optional.append("servers")
    for role in optional:
        column = table.columns.get(role)
        if role not in named and all(row.cell(column) == "" for row in table.rows):
            table.columns.pop(role, None)
