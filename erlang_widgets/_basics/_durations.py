"""Lengths of time as people give them: a timedelta, or text such as "2.1 days" or "1 h 30 min"."""

import math
import re
from collections.abc import Sequence
from datetime import timedelta

import numpy as np

from ._checks import place
from ._digits import number
from ._types import Floats

_DAY = 86_400.0
_YEAR = 365 * _DAY
_SPELLINGS = {
    "ms msec millisecond": 1e-3,
    "s sec second": 1.0,
    "min minute": 60.0,
    "h hr hour": 3600.0,
    "d day": _DAY,
    "w wk week": 7 * _DAY,
    "month": _YEAR / 12,
    "quarter": _YEAR / 4,
    "y yr year": _YEAR,
}
_UNITS = {
    spelling: size
    for words, size in _SPELLINGS.items()
    for word in words.split()
    for spelling in (word, word + "s" * (len(word) > 1))
}
_PART = r"((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*([a-z]+),?\s*"
_CLOCK = r"(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)"
_DURATION = re.compile(f"(?P<parts>(?:{_PART})*)(?P<clock>{_CLOCK})?", re.ASCII)
_LONGEST = 1000 * _YEAR
_EXAMPLES = 'such as "2.1 days" or "3 min"'


def seconds(
    value: object, argument: str, names: Sequence[str] | None = None, *, zero: bool = False
) -> Floats:
    """One length of time, or an array of them, in seconds. `zero` allows no time at all."""
    typed = getattr(getattr(value, "dtype", None), "kind", None) == "m"
    items = np.asarray(value, dtype=None if typed else object)
    if typed and np.datetime_data(items.dtype)[0] not in ("generic", "Y", "M"):
        result = np.asarray(items / np.timedelta64(1, "s"))
    else:
        result = np.empty(items.shape)
        for index, item in enumerate(items.flat):
            try:
                result.flat[index] = _seconds(item)
            except (TypeError, ValueError) as error:
                raise type(error)(f"{place(argument, items.shape, index, names)} {error}") from None
    good = ((result >= 1e-6) | (zero & (result == 0))) & (result <= _LONGEST)
    if not good.all():
        index = int(good.argmin())
        found = float(result.flat[index])
        shown = (
            duration_text(found) if math.isfinite(found) else "longer" if found > 0 else "missing"
        )
        raise ValueError(
            f"{place(argument, items.shape, index, names)} must be from a microsecond to 1,000 "
            f"years, not {shown}"
        )
    return result


def period(per: object, argument: str) -> float:
    """The seconds in a unit such as "year", or in any length of time. A year is 365 days."""
    if isinstance(per, str) and per.strip().lower() in _UNITS:
        return _UNITS[per.strip().lower()]
    if (length := seconds(per, argument)).ndim:
        raise TypeError(f'{argument} must be one length of time, such as "year"')
    return float(length)


def duration_text(length: float | timedelta, digits: int = 4) -> str:
    """Seconds, or a timedelta, in the unit that suits them. `seconds` reads the text again.

    >>> duration_text(181_440), duration_text(180), duration_text(20)
    ('2.1 days', '3 min', '20 s')
    """
    if isinstance(length, timedelta):
        length = length.total_seconds()
    unit = "days" if length >= _DAY else "h" if length >= 7200 else "min" if length >= 120 else "s"
    text = f"{number(length / _UNITS[unit], digits).replace(',', '')} {unit}"
    return "1 day" if text == "1 days" else text


def _seconds(item: object) -> float:
    if isinstance(item, timedelta):
        return item / timedelta(seconds=1)
    if isinstance(item, np.timedelta64) and np.datetime_data(item.dtype)[0] != "generic":
        if (unit := np.datetime_data(item.dtype)[0]) in ("Y", "M"):
            return float(item.astype(np.int64)) * _UNITS["year" if unit == "Y" else "month"]
        return float(item / np.timedelta64(1, "s"))
    if not isinstance(item, str):
        shown = item.item() if isinstance(item, np.generic) else item
        raise TypeError(f"must be a timedelta or text with a unit, {_EXAMPLES}, not {shown!r:.60}")
    text = item.strip().lower()
    if re.fullmatch(r"\d+:\d\d", text):
        raise ValueError(
            f"is {item!r:.60}, which could be hours or minutes: write h:mm:ss, or a unit"
        )
    match = _DURATION.fullmatch(text) if 0 < len(text) <= 60 else None
    if match is None:
        raise ValueError(f"must be a number and a unit, {_EXAMPLES}, not {item!r:.60}")
    total = 0.0
    for count, unit in re.findall(_PART, match["parts"]):
        if unit not in _UNITS:
            raise ValueError(f"has the unit {unit!r}: use s, min, h, days, weeks, months or years")
        total += float(count) * _UNITS[unit]
    if match["clock"]:
        hours, minutes, rest = map(float, match["clock"].split(":"))
        total += 3600 * hours + 60 * minutes + rest
    return total
