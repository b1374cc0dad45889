"""Units of time and of load, and durations written like a clock."""

import re
from typing import NamedTuple

from .._options import not_understood

MINUTE, HOUR, DAY = 60.0, 3600.0, 86_400.0
WEEK, YEAR = 7 * DAY, 365 * DAY
MONTH, QUARTER = YEAR / 12, YEAR / 4

_SPELLINGS = {
    0.001: "millisecond ms msec milliseconds",
    1.0: "second s sec secs seconds sek sekunde sekunden seconde secondes seg segundo segundos",
    MINUTE: "minute min mins minutes minuten minuto minutos minuti",
    HOUR: "hour h hr hrs hours std stunde stunden heure heures hora horas ora ore uur",
    DAY: "day d days tag tage tagen jour jours dia dias giorno giorni dag dagen",
    WEEK: "week wk weeks woche wochen semaine semaines semana semanas",
    MONTH: "month months monat monate mois mes meses mese maand",
    QUARTER: "quarter qtr quarters quartal trimestre",
    YEAR: "year yr years annum jahr jahre an annee ano anno jaar",
}
SECONDS = {word: seconds for seconds, words in _SPELLINGS.items() for word in words.split()}
ERLANG_WORDS = frozenset({"e", "erl", "erlang", "erlangs"})

CLOCK_FORMAT = re.compile(r"\b(?:h?h:mm:ss|h?h:mm|m?m:ss)\b")
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?(?:[.,](\d{1,9}))?")
_DAYS_AND_CLOCK = re.compile(r"(\d{1,5})(?: days?,? | ?d ?|[.:](?=\d\d:\d\d:))(\d\d?:\d\d:\d\d\S*)")
_IN_WORDS = re.compile(r"(?:\d{1,6} ?[a-z]{1,8},? ?){2,4}|p?t?(?:\d{1,6}[dhms]t?){1,4}")
_PERIOD = re.compile(r"(?:[a-z]*\s*(?:/|\bper\b)|1\s*/)?\s*([1-9]\d{0,5})?\s*([a-z]+)\.?")
_BUSY_TIME = re.compile(r"(?:(?:bed|call|erl|erlang)[- ]?)?([a-z]+)(?: ?(?:/|per |a )(.+))?")


class LoadUnit(NamedTuple):
    name: str  # "Erl", "CCS", "%", "fraction", "arrivals", or a unit of busy time
    busy: float | None = None  # the seconds in that unit of busy time
    period: float | None = None  # the seconds in which the busy time adds up

    @property
    def of_servers(self) -> bool:
        return self.name in ("%", "fraction")

    def __str__(self) -> str:
        return self.name if self.period is None else f"{self.name} per {span(self.period)}"


ERLANGS, PERCENT, FRACTION = LoadUnit("Erl"), LoadUnit("%"), LoadUnit("fraction")
CCS, ARRIVALS = LoadUnit("CCS"), LoadUnit("arrivals")


def busy_time(seconds: float, period: float | None = None) -> LoadUnit:
    return LoadUnit(f"{span(seconds)}s", seconds, period)


def span(seconds: float) -> str:
    """A length of time as it follows "per".

    >>> span(3600), span(900), span(90)
    ('hour', '15 minutes', '90 seconds')
    """
    for unit in sorted(_SPELLINGS, reverse=True):
        count, word = seconds / unit, _SPELLINGS[unit].split()[0]
        if count == 1:
            return word
        if count > 1 and count.is_integer():
            return f"{count:,.0f} {word}s"
    return f"{seconds:g} seconds"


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
        raise not_understood(keyword, text, "a unit of time")
    return seconds


def given_load_unit(text: str | None) -> LoadUnit | None:
    """
    >>> print(given_load_unit("bed-days per year"), given_load_unit("min/day"), sep="; ")
    days per year; minutes per day
    """
    if text is None:
        return None
    word = str(text).strip().lower()
    plain = {unit.name.lower(): unit for unit in (CCS, PERCENT, FRACTION, ARRIVALS)}
    plain |= dict.fromkeys(ERLANG_WORDS, ERLANGS) | {"percent": PERCENT}
    if word in plain:
        return plain[word]
    match = _BUSY_TIME.fullmatch(word)
    if match and match[1] in SECONDS and (match[2] is None or period(match[2])):
        return busy_time(SECONDS[match[1]], period(match[2] or ""))
    raise not_understood("traffic_unit", text, "a unit of load")


def clock_fields(text: str) -> list[float] | None:
    """The two or three numbers of a duration such as 3:20 or 0:03:20.5, hours first if three.

    >>> clock_fields("1 day, 2:30:00"), clock_fields("3m 20s"), clock_fields("PT1H30M")
    ([26.0, 30.0, 0.0], [0.0, 0.0, 200.0], [0.0, 0.0, 5400.0])
    """
    if len(text) > 60:
        return None
    if match := _CLOCK.fullmatch(text):
        fields = [float(field) for field in match.groups()[:3] if field is not None]
        fields[-1] += float(f"0.{match[4] or 0}")
        return fields
    text = text.lower()
    if (match := _DAYS_AND_CLOCK.fullmatch(text)) and (rest := clock_fields(match[2])):
        return [24 * int(match[1]) + rest[0], *rest[1:]]
    if _IN_WORDS.fullmatch(text):
        parts = re.findall(r"(\d+) ?([a-z]+)", re.sub(r"(?<=d)t", "", text))
        units = [SECONDS.get("min" if word == "m" else word, 0.0) for _, word in parts]
        # A lone "3m" could be months, and a lone "3s" is a number with its unit.
        if all(units) and (len(parts) > 1 or text.startswith("pt")):
            return [0.0, 0.0, sum(int(n) * u for (n, _), u in zip(parts, units, strict=True))]
    return None
