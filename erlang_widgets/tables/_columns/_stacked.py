"""Headers that take two rows: units under names, or headings that span several columns."""

from .._files import Grid, Row
from ._headers import may_qualify, recognise, words
from ._numbers import looks_numeric
from ._period_labels import period_columns
from ._roles import LOAD_ROLES, titles_of
from ._table import Table
from ._units import ERLANG_WORDS, holding_unit, period


def _is_unit(text: str) -> bool:
    bare = text.strip("[]() ").lower()
    if bare in ERLANG_WORDS or bare in ("%", "ccs", "merl"):
        return True
    return holding_unit(bare) is not None or (period(bare) is not None and not bare[0].isdigit())


def is_units_row(row: Row) -> bool:
    texts = [str(row.cell(column)) for column in row.filled()]
    if texts[:1] and texts[0].lower() in ("year", "quarter", "month"):
        return False
    fillers = ("", "-", "–", "#", "unit", "units", "count", "number", "text")
    others = [text for text in texts if text.strip("[]() ").lower() not in fillers]
    # A lone "S" or "E" in the first column is a group without its numbers.
    first = str(row.cell(0))
    if len(first) == 1 and first.isupper():
        return False
    return all(_is_unit(text) or text.startswith("1/") for text in others)


def with_units(titles: list[str], units: Row) -> list[str]:
    meanings = []
    for column, title in enumerate(titles):
        unit = str(units.cell(column))
        is_new = _is_unit(unit) and not words(title).endswith(f" {words(unit)}")
        meanings.append(f"{title} ({unit})" if is_new else title)
    return meanings


def is_lower_header(upper: Row, lower: Row, data: Row) -> bool:
    """Whether a row of text under a header is more of it, and not a group with no numbers."""
    own = [column for column in lower.filled() if upper.cell(column) == ""]
    return len(lower.filled()) > 1 and (
        lower.filled()[0] != upper.filled()[0]
        or any(looks_numeric(data.cell(column)) for column in own)
    )


def is_upper_header(upper: Row, lower: Row) -> bool:
    """Whether the row above a header is more of it, and not a title."""
    spans, titles = upper.filled(), [title for title in titles_of(lower) if title]
    if upper.number + 1 < lower.number or str(upper.cell(spans[0])).endswith(":"):
        return False
    if len(spans) == 1 and spans[0] <= lower.filled()[0]:
        return False
    known = any(recognise(title).role in LOAD_ROLES for title in titles)
    return len(set(titles)) < len(titles) or not known or spans[0] < lower.filled()[0]


def stack(grid: Grid, rows: list[Row], at: int) -> Table:
    """The table under the header in the rows at `at` and after. A heading spans to the next."""
    width = max(len(row.cells) for row in rows[at : at + 2])
    upper, lower = ([*titles_of(row), *[""] * width][:width] for row in rows[at : at + 2])
    periods = period_columns(lower)
    parts, spanning = [], ""
    for column, (above, below) in enumerate(zip(upper, lower, strict=True)):
        # What heads the names, or stands above nothing, heads that column alone.
        above = above or (spanning if below else "")
        spanning = above if below and recognise(above).role != "name" else ""
        leaves = column - 1 in periods and column not in periods and not upper[column]
        parts.append(tuple(dict.fromkeys(filter(None, ["" if leaves else above, below]))))
    titles = [" / ".join(part) for part in parts]
    meanings = [_meaning(*part) if len(part) == 2 else "".join(part) for part in parts]
    return Table(grid, titles, meanings, rows[at + 2 :], rows[: at + 1], parts)


def _meaning(upper: str, lower: str) -> str:
    """The two parts together if they are recognised so, or else the one that is."""
    readings = [f"{upper} {lower}", f"{lower} {upper}"]
    readings += [lower] * may_qualify(upper) + [upper] * may_qualify(lower)
    return next((text for text in readings if recognise(text).role), readings[0])
