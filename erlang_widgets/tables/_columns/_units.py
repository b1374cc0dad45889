"""Units of time, and durations written like a clock."""

import re

from .._errors import TableError

_SPELLINGS = {
    0.001: "ms msec millisecond milliseconds",
    1.0: "s sec secs second seconds sek sekunde sekunden",
    60.0: "min mins minute minutes minuten",
    3600.0: "h hr hrs hour hours std stunde stunden",
    86_400.0: "d day days tag tage",
    604_800.0: "wk week weeks",
}
SECONDS = {word: seconds for seconds, words in _SPELLINGS.items() for word in words.split()}
ERLANG_WORDS = frozenset({"e", "erl", "erlang", "erlangs"})

CLOCK_FORMAT = re.compile(r"\b(?:h?h:mm:ss|h?h:mm|m?m:ss)\b")
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?(?:[.,](\d{1,9}))?")
_PERIOD = re.compile(r"(?:[a-z]*\s*(?:/|\bper\b)|1\s*/)?\s*([1-9]\d{0,5})?\s*([a-z]+)\.?")


def period(text: str) -> float | None:
    """The seconds in a period such as "h", "per day", "calls/min" or "15 min"."""
    match = _PERIOD.fullmatch(text.strip().lower())
    if match is None or match[2] not in SECONDS:
        return None
    return int(match[1] or 1) * SECONDS[match[2]]


def holding_unit(text: str) -> float | None:
    """The seconds in a unit of duration, or in the first field of a clock format."""
    word = text.strip().lower().removesuffix(".")
    if CLOCK_FORMAT.fullmatch(word):
        return SECONDS["h" if word.startswith("h") else "min"]
    return SECONDS.get(word)


def given_unit(keyword: str, text: str | None) -> float | None:
    """The seconds in the unit that the caller gave as `rate_unit` or `holding_unit`."""
    if text is None:
        return None
    seconds = (period if keyword == "rate_unit" else holding_unit)(str(text))
    if seconds is None:
        raise TableError(f"{keyword}={text!r} is not a unit of time: use s, min, h, day or week")
    return seconds


def clock_fields(text: str) -> list[float] | None:
    """The two or three numbers of a duration such as 3:20 or 0:03:20.5."""
    match = _CLOCK.fullmatch(text)
    if match is None:
        return None
    fields = [float(field) for field in match.groups()[:3] if field is not None]
    fields[-1] += float(f"0.{match[4] or 0}")
    return fields
