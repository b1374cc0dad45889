"""Numbers as people write them: either decimal mark, thousands separators, a unit after."""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from .._files import Cell, Percent
from ._units import ERLANG_WORDS

MARK_NAMES = {".": "point", ",": "comma"}

_PLAIN = re.compile(r"[0-9]+(\.(?:[0-9]{1,2}|[0-9]{4,}))?")
_WRITTEN = re.compile(
    r"([-+]?[.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?(?:[eE][-+]?[0-9]{1,4})?)"
    r" ?((?:/ ?)?[A-Za-z][A-Za-z /.]*|%)?"
)


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<gap>[{other}' ])\d{{3}}(?:(?P=gap)\d{{3}})*"
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if mark == "." else ""
    return re.compile(rf"[-+]?(?:\d*|{grouped}{lakhs})(?:[{mark}]\d*)?(?:[eE][-+]?\d+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_WITHOUT_GROUPING = {".": str.maketrans("", "", ",' "), ",": str.maketrans(",", ".", ".' ")}
_TYPOGRAPHY = str.maketrans("’−", "'-")


class Number(NamedTuple):
    """A cell's value under each decimal mark that can explain it, and the unit written after.

    The value of a percentage is its fraction.
    """

    readings: dict[str, float]
    unit: str = ""

    @property
    def ambiguous(self) -> bool:
        return len(set(self.readings.values())) > 1


def parse_number(cell: Cell) -> Number | None:
    """
    >>> parse_number("1,234").readings
    {'.': 1234.0, ',': 1.234}
    >>> parse_number("1 234,5 Erl")
    Number(readings={',': 1234.5}, unit='Erl')
    """
    if not isinstance(cell, str):
        return Number({".": cell, ",": cell}, "%" if isinstance(cell, Percent) else "")
    if len(cell) > 100:
        return None
    if plain := _PLAIN.fullmatch(cell):  # most cells, the quick way
        value = float(cell)
        return Number({".": value} if plain[1] else {".": value, ",": value})
    if not cell.isascii():
        if any(unicodedata.category(character) == "No" for character in cell):
            return None  # normalising would turn a footnote mark, as in 50², into a digit
        cell = unicodedata.normalize("NFKC", cell).translate(_TYPOGRAPHY)
    written = _WRITTEN.fullmatch(cell.strip())
    if written is None:
        return None
    whole = 100 if written[2] == "%" else 1
    readings = {
        mark: float(written[1].translate(_WITHOUT_GROUPING[mark])) / whole
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(written[1])
    }
    return Number(readings, written[2] or "") if readings else None


def looks_numeric(cell: Cell) -> bool:
    """Whether the cell is a number, with or without an erlang unit or a percent sign."""
    number = parse_number(cell)
    return number is not None and number.unit.lower() in ("", "%", *ERLANG_WORDS)


def plausible_mark(pairs: Iterable[tuple[Cell, Cell]]) -> str | None:
    """The only decimal mark that keeps each load near its servers, given pairs of the two.

    >>> plausible_mark([("12.345", "20")]), plausible_mark([("12.345", "12400")])
    ('.', ',')
    """
    marks = set(MARK_NAMES)
    for pair in pairs:
        load, servers = map(parse_number, pair)
        if load and servers and load.ambiguous != servers.ambiguous:
            marks &= {
                mark
                for mark in load.readings.keys() & servers.readings.keys()
                if load.readings[mark] / 10 <= servers.readings[mark] <= load.readings[mark] * 30
            }
    return marks.pop() if len(marks) == 1 else None


def implied_mark(cells: Iterable[Cell], *, counts: bool) -> str | None:
    """The decimal mark of a column in which a form like 1,200 can only mean thousands.

    Beside a bare 20, a program that shows fixed decimals would not write 1,200 for 1.2, and
    neither would one that drops needless zeros. In a column of `counts`, 1,234 beside 20 is
    a whole number too.
    """
    texts = [cell for cell in cells if isinstance(cell, str)]
    if any(text.isdigit() and len(text) <= 3 for text in texts):
        for text in texts:
            grouped = re.fullmatch(r"[1-9]\d{0,2}([.,])\d{3}", text)
            if grouped and (counts or text.endswith("0")):
                return "." if grouped[1] == "," else ","
    return None
