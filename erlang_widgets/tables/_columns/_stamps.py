"""Dates and times as people export them, parsed a column at a time.

A million cells have only a few shapes, such as "00/00/0000 0:00 PM". Each shape is matched once,
and NumPy then lifts the digits out of all its cells.
"""

import re
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ..._basics import Bools, Floats, Ints
from .._files import TIME_BYTES, Cell
from ._headers import words
from ._units import DAY, HOUR, MINUTE

_LONGEST = np.dtype(TIME_BYTES).itemsize
_HASH = np.random.default_rng(0).integers(2**62, size=_LONGEST // 8, dtype=np.uint64) * 2 + 1
_NOUGHTS = str.maketrans("123456789", "0" * 9)
# Most cells fail this, and so spare a table of groups the compiling of every form.
_MAY_BE_A_TIME = re.compile(
    r"(?i)\d[:h/年]|\d-\d|\d\.\s?\d+\.|\d\s?[ap]\.?\s?m|\d{4}.*\D|\D.*\d{4}|\d\W*[^\W\d]{3,}\W*\d\d"
    r"|[^\W\d]{3}\W+\d+\w*\W+\d\d"
)
_MONTHS = [
    "january januar janner janvier enero janeiro gennaio januari",
    "february februar fevrier febrero fevereiro febbraio februari",
    "march marz mrz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august aout agosto augustus",
    "september septembre septiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dezembro dicembre",
]
_ZONES = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "mez": 1}
_ZONES |= {"mesz": 2, "eet": 2, "eest": 3, "est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7}
_ZONES |= {"mdt": -6, "pst": -8, "pdt": -7, "aest": 10, "aedt": 11, "jst": 9}

_WORD = r"[^\W\d_]{3,10}"
_DAY = r"(?P<d>00?)(?:st|nd|rd|th|er)?"
_WEEKDAY = r"(?:[^\W\d_]{2,10}\.?,? )??"
_DATES = [
    r"(?P<y>0000)(?P<gap>[-/.]) ?(?P<m>00?)(?P=gap) ?(?P<d>00?)\.?",
    r"(?P<y>0000)年(?P<m>00?)月(?P<d>00?)日",
    r"(?P<y>0000)(?P<m>00)(?P<d>00)(?=[t _]\d)",
    r"(?P<a>00?)(?P<gap>[-/.]) ?(?P<b>00?)(?P=gap) ?(?P<c>0000|00)",
    rf"{_DAY}\.?[-/ ]?(?:de )?(?P<name>{_WORD})\.?,?[-/ ]?(?:de )?(?P<y>0000|00)",
    rf"(?P<name>{_WORD})\.?[- ]{_DAY},?[- ](?P<y>0000|00)",
    rf"(?P<y>0000)[-/ ](?P<name>{_WORD})[-/ ]{_DAY}",
]
# Months, quarters and weeks, which stand for their first day.
_LONG_PERIODS = [
    r"(?P<y>0000)(?:[-/]|-?m)(?P<m>00)",
    r"(?P<m>00?)/(?P<y>0000)",
    rf"(?P<name>{_WORD})\.?[-/ ](?P<y>0000)",
    r"(?P<y>0000)[- ]?q(?P<q>0)",
    r"q(?P<q>0)[-/ ](?P<y>0000)",
]
_CLOCK = (
    r"(?P<H>00?)(?:(?:[:h]|\.(?=00\.00))(?P<M>00)"
    r"(?:[:.](?P<S>00)(?:[.,:](?P<f>0{1,9}))?)?|h|(?= ?[ap]\.?m))"
    r"(?: ?(?P<half>[ap])\.? ?m\.?| ?uhr)?"
)
_COMPACT_CLOCK = r"(?P<H>00)(?P<M>00)(?P<S>00)?"
_UNTIL = r"(?: ?(?:[-–]|to) ?00?(?:[:h]00(?::00)?)?(?: ?[ap]m)?)"
_OFFSET = r"(?: ?(?P<zone>[a-z]{1,4}))??(?: ?(?P<sign>[-+])(?P<oh>00?)(?::?(?P<om>00))?)?"
_FORMS = [
    *(
        rf"{_WEEKDAY}{date}(?:(?:[t_:]|,? +(?:at |- )?)(?:{clock}){_OFFSET}{_UNTIL}?)?"
        for clock in (_CLOCK, _COMPACT_CLOCK)
        for date in _DATES
    ),
    rf"{_WEEKDAY}(?P<name>{_WORD}) +{_DAY} {_CLOCK}{_OFFSET} (?P<y>0000)",
    *_LONG_PERIODS,
    rf"{_CLOCK}{_UNTIL}?",
]


class Stamps(NamedTuple):
    """Times as they are written."""

    date: Ints  # yyyymmdd; or −aabbcccc, where the order of a, b and c is open; or 0 for none
    clock: Floats  # seconds after midnight, or NaN for none
    offset: Floats  # seconds ahead of UTC, or NaN for none
    bad: Bools  # whether the cell holds something else

    @classmethod
    def blank(cls, count: int) -> "Stamps":
        nothing = np.full(count, np.nan)
        return cls(np.zeros(count, np.int64), nothing, nothing.copy(), np.zeros(count, bool))

    def take(self, rows: np.ndarray) -> "Stamps":
        return Stamps(*(field[rows] for field in self))


@lru_cache(maxsize=1024)
def month_of(word: str) -> int | None:
    """The month that a name, or its first three letters or more, stands for."""
    word = words(word)
    months = {
        number
        for number, names in enumerate(_MONTHS, 1)
        if len(word) > 2 and any(name.startswith(word) for name in names.split())
    }
    return months.pop() if len(months) == 1 else None


@cache
def _patterns() -> list[re.Pattern[str]]:
    """The forms, with any kind of space for a space, and around them."""
    return [re.compile(rf"\s*{form}\s*".replace(" ", r"\s"), re.IGNORECASE) for form in _FORMS]


@lru_cache(maxsize=1024)
def _match(shape: str) -> re.Match[str] | None:
    for form in _patterns() if "0" in shape else ():
        match = form.fullmatch(shape)
        parts = match.groupdict() if match else {}
        known = not parts.get("zone") or parts["zone"].lower() in _ZONES
        if match and known and (not parts.get("name") or month_of(parts["name"])):
            return match
    return None


def kind_of_time(cell: Cell) -> str | None:
    """ "stamp" for a date with a clock, "date", "clock", or None.

    >>> [kind_of_time(cell) for cell in ("4 Mar 2031 9:05 pm", "2031Q4", "09:00-09:15", "Ward 7")]
    ['stamp', 'date', 'clock', None]
    """
    if not isinstance(cell, str) or len(cell) >= _LONGEST or not _MAY_BE_A_TIME.search(cell):
        return None
    match = _match(cell.translate(_NOUGHTS))
    if match is None:
        return None
    parts = match.groupdict()
    dated = parts.get("y") or parts.get("c")
    return "clock" if not dated else "stamp" if parts.get("H") else "date"


def parse_texts(texts: np.ndarray) -> Stamps:
    """`texts` are cells, or their UTF-8 in an array of bytes."""
    import pandas as pd

    stamps = Stamps.blank(len(texts))
    if texts.dtype.kind != "S":
        texts = np.array(
            [str(text).encode(errors="replace") for text in texts.tolist()], TIME_BYTES
        )
    eights = np.ascontiguousarray(texts, TIME_BYTES).view(np.uint64).reshape(len(texts), -1)
    used = next((at for at in range(eights.shape[1], 1, -1) if eights[:, at - 1].any()), 1)
    chars = np.ascontiguousarray(eights[:, :used]).view(np.uint8)
    digits = chars - np.uint8(48)
    digits *= digits < 10
    shapes = chars - digits
    codes = pd.factorize(shapes.view(np.uint64) @ _HASH[:used])[0]
    order = np.argsort(codes.astype(np.min_scalar_type(codes.max())), kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(codes[order])) + 1):
        written = shapes[rows[0]].tobytes().rstrip(b"\0")
        if (text := written.decode(errors="replace")).strip():
            match = _match(text) if len(written) < _LONGEST else None
            if match is None:
                stamps.bad[rows] = True
            else:
                whole = slice(None) if len(rows) == len(texts) else rows
                _lift(match, digits[whole], stamps, whole)
    return stamps


def _lift(match: re.Match[str], digits: np.ndarray, stamps: Stamps, rows: Ints | slice) -> None:
    """Fill in `rows` of `stamps` from the bytes of cells of one shape."""
    parts = {name: text for name, text in match.groupdict().items() if text}

    def field(name: str, default: int = 0) -> np.ndarray:
        if name not in parts:
            return np.full(len(digits), default, np.int32)
        first = len(match.string[: match.start(name)].encode())
        value = digits[:, first].astype(np.int32)
        for at in range(first + 1, first + len(parts[name])):
            value *= 10
            value += digits[:, at]
        return value

    if "c" in parts:
        stamps.date[rows] = -(field("a") * 10**6 + field("b") * 10**4 + field("c"))
    elif "y" in parts:
        year = field("y") if len(parts["y"]) == 4 else full_year(field("y"))
        month = 3 * field("q") - 2 if "q" in parts else field("m")
        month += month_of(parts.get("name", "")) or 0
        stamps.date[rows] = year * 10**4 + month * 100 + field("d", 1)
    if "H" not in parts:
        return
    hour, minute, second = field("H"), field("M"), field("S")
    bad = (minute > 59) | (second > 60) | (hour > 24)
    if "half" in parts:
        bad |= hour > 12
        hour = hour % 12 + 12 * (parts["half"] in "pP")
    stamps.bad[rows] = bad
    fraction = field("f") / 10 ** len(parts.get("f", ""))
    stamps.clock[rows] = HOUR * hour + MINUTE * minute + second + fraction
    # After a bare "09:00", "-10:00" is the end of a period.
    is_range = parts.get("sign") == "-" and not parts.keys() & {"S", "zone"}
    if "sign" in parts and not (is_range and "0T0" not in match.string):
        stamps.offset[rows] = int(f"{parts['sign']}1") * (HOUR * field("oh") + MINUTE * field("om"))
    elif "zone" in parts:
        stamps.offset[rows] = HOUR * _ZONES[parts["zone"].lower()]


def full_year(year: Ints) -> Ints:
    return year + np.where(year < 70, 2000, 1900)


def from_seconds(seconds: Floats) -> Stamps:
    """Stamps from the seconds since 1970 began."""
    stamps = Stamps.blank(len(seconds))
    known = np.abs(seconds) < 2.5e11
    days, stamps.clock[known] = np.divmod(np.round(seconds[known], 3), DAY)
    dates = days.astype(np.int64).astype("M8[D]")
    months = dates.astype("M8[M]")
    year, month = np.divmod(months.astype(np.int64), 12)
    day = (dates - months).astype(np.int64) + 1
    stamps.date[known] = (1970 + year) * 10**4 + (month + 1) * 100 + day
    stamps.bad[:] = ~known & ~np.isnan(seconds)
    return stamps


def _from_digits(numbers: Floats, clock_digits: int) -> Stamps:
    stamps = Stamps.blank(len(numbers))
    date, clock = np.divmod(np.nan_to_num(numbers).astype(np.int64), 10**clock_digits)
    hour, rest = np.divmod(clock * 10 ** (6 - clock_digits), 10**4)
    stamps.date[:] = date
    if clock_digits:
        seconds = HOUR * hour + MINUTE * (rest // 100) + rest % 100
        stamps.clock[:] = np.where(np.isnan(numbers), np.nan, seconds)
        stamps.bad[:] = (hour > 24) | (rest // 100 > 59)
    return stamps


def _from_hours(hours: Floats) -> Stamps:
    return Stamps.blank(len(hours))._replace(clock=np.round(HOUR * hours, 3))


# The ways in which a number can be a time, each with the range in which it is believed.
NUMERIC = {
    "spreadsheet dates": (3e4, 8e4, lambda x: from_seconds(np.round((x - 25_569) * DAY))),
    "digits yyyymmdd": (1.97e7, 2.1e7, lambda x: _from_digits(x, 0)),
    "digits yyyymmddhhmm": (1.97e11, 2.1e11, lambda x: _from_digits(x, 4)),
    "digits yyyymmddhhmmss": (1.97e13, 2.1e13, lambda x: _from_digits(x, 6)),
    "Unix times": (6e8, 4.2e9, from_seconds),
    "Unix times in ms": (6e11, 4.2e12, lambda x: from_seconds(x / 1e3)),
    "Unix times in µs": (6e14, 4.2e15, lambda x: from_seconds(x / 1e6)),
    "Unix times in ns": (6e17, 4.2e18, lambda x: from_seconds(x / 1e9)),
    "fractions of a day": (0, 1, lambda x: _from_hours(np.round(x * DAY) / HOUR)),
    "hours": (0, 24, _from_hours),
    "digits hhmm": (0, 2400, lambda x: _from_digits(x, 4)),
}


def parse_numbers(numbers: Floats, way: str) -> Stamps:
    low, high, convert = NUMERIC[way]
    inside = (low <= numbers) & (numbers <= high)
    stamps = convert(np.where(inside, numbers, np.nan))
    stamps.bad[:] |= ~inside & ~np.isnan(numbers) & (numbers != 0)  # 0 stands for "not yet"
    return stamps
