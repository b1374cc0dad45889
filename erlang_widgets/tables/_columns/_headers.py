"""What a column's header says: its role, and its unit.

A header has to match as a whole, so that "lost traffic" or "load (%)" is never taken for
offered erlangs.
"""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from ._units import CLOCK_FORMAT, ERLANG_WORDS, SECONDS, holding_unit

_EVENTS = (
    r"(?:calls?|arrivals?|admissions?|requests?|attempts?|sessions?|patients?|customers?|jobs?"
    r"|anrufe)"
)
_SERVERS = (
    r"(?:servers?|lines|trunks|circuits|channels|beds|agents|seats|ports|bays|tchs?|ambulances"
    r"|chargers|connections|kanale|leitungen|betten|canaux|canales|canais)"
)
_GROUPS = (
    r"(?:group|trunk group|cell|site|sector|ward|route|link|station|pool|queue|team|department"
    r"|region|location|gruppe|zelle)"
)
_NOW = r"(?:current|currently|existing|installed|today|today s|now)"
_LOAD = r"(?:traffic(?: load| intensity)?|load|verkehr|angebot|trafic|trafico|trafego|traffico)"
_TIME = r"(?:hold|holding|service|handle|handling|call|session|stay)"

# Role, rank and pattern. Of two columns with one role, that of the higher rank is read.
_PATTERNS = [
    (role, rank, re.compile(pattern))
    for role, rank, pattern in [
        ("name", 3, rf"(?:{_GROUPS} )?names?|nom|nome|nombre"),
        ("name", 2, r".+ name"),
        ("name", 1, rf"{_GROUPS}s?|label|trunk"),
        ("name", 0, rf"(?:{_GROUPS} )?id"),
        ("traffic", 2, rf"offered(?: {_LOAD})?|{_LOAD} offered"),
        ("traffic", 1, rf"(?:total )?{_LOAD}"),
        ("carried", 1, rf"carried(?: {_LOAD})?|{_LOAD} carried"),
        ("rate", 2, rf"offered {_EVENTS}|{_EVENTS} offered|call attempts"),
        ("rate", 1, rf"{_EVENTS}(?: arrivals?)?(?: rate| volume)?|rate|lambda|λ"),
        ("holding", 1, rf"(?:{_TIME} )?duration|(?:call )?{_TIME} (?:time|length)|holding"),
        ("holding", 1, r"aht|mht|acd|a?los|(?:length )?stay|dauer|haltezeit"),
        ("servers", 2, rf"{_NOW} {_SERVERS}|{_SERVERS} {_NOW}"),
        ("servers", 1, rf"(?:total |n |num |staffed |available )?{_SERVERS}"),
        ("servers", 0, r"current|current allocation|today"),
        ("minimum", 1, rf"(?:min|minimum)(?: {_SERVERS})?|{_SERVERS} (?:min|minimum)"),
        ("weight", 1, r"weights?|weighting|(?:loss|cost) weight|cost per lost erlang|gewicht"),
        ("kappa", 1, r"kappa|κ"),
    ]
]
_FILLER = re.compile(r"\b(?:mean|average|avg|number|no|of|in|the|count|busy hour|bh|peak)\b")
_UNIT = "|".join(SECONDS)
_PER_PERIOD = re.compile(rf"(?: 1)?(?: {_EVENTS})?? (?:per|pro) (?:([1-9]\d{{0,5}}) )?({_UNIT})$")
_UNIT_LAST = re.compile(rf"(.+?) ({_UNIT})(?: per {_EVENTS})?")
_UNIT_PER_EVENT = re.compile(rf"({_UNIT}) per {_EVENTS}")
_PERIOD_WORDS = {"hourly": "h", "daily": "d", "weekly": "wk"}
_NOT_OFFERED = re.compile(r"\b(?:lost|blocked|overflow|capacity|max|per)\b")
_OTHER_UNIT = re.compile(
    r"\b(?:percent|percentage|ccs|(?:[mk]|milli|kilo) ?erl(?:angs?)?|thousands?|1?000"
    r"|erl(?:ang)? (?:h|hours?|min|minutes?)|[kmgt] ?(?:bps|bits?|bytes?|b))\b"
)


class Header(NamedTuple):
    role: str | None
    rank: int = 0


def words(text: str) -> str:
    """A header as lower-case words without accents.

    >>> words("MeanStay_days"), words("Calls/h")
    ('mean stay days', 'calls per h')
    """
    text = unicodedata.normalize("NFKD", text[:200].replace("/", " per ").replace("%", " percent "))
    text = "".join(character for character in text if not unicodedata.combining(character))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\d)(?=[^\W\d])", " ", text)
    return " ".join(re.findall(r"[^\W_]+", text.casefold()))


@lru_cache(maxsize=4096)
def recognise(text: str) -> Header:
    phrase = _phrase(text)
    if phrase == "bhca":
        return Header("rate", 1)
    if _UNIT_PER_EVENT.fullmatch(phrase):
        return Header("holding", 1)
    plain = " ".join(word for word in phrase.split() if word not in ERLANG_WORDS)
    in_erlangs = plain != phrase
    # Each way to read the header, with the roles that may be written that way.
    readings: list[tuple[str, tuple[str, ...] | None]] = [(phrase, None)]
    if in_erlangs:
        readings.append((plain, ("traffic", "carried")))
    rate = re.sub(r" (?:1 )?(?:per|pro) .*|\b(?:hourly|daily|weekly) ", "", phrase)
    readings += [(rate, ("rate",)), (re.sub(rf" {_EVENTS}$", "", rate), ("rate",))]
    if unit_last := _UNIT_LAST.fullmatch(phrase):
        readings.append((unit_last[1], ("holding",)))
    for reading, roles in readings:
        for role, rank, pattern in _PATTERNS:
            if (roles is None or role in roles) and pattern.fullmatch(reading):
                return Header(role, rank)
    if re.search(r"\berl(?:angs?)?\b", phrase) and not _NOT_OFFERED.search(phrase):
        if "carried" in phrase:
            return Header("carried")
        if not plain or plain == "a" or re.search(rf"\b(?:{_LOAD}|offered|demand)\b", plain):
            return Header("traffic")
    return Header(None)


def stated_unit(text: str, role: str) -> float | None:
    """The seconds in the unit that the header of a "rate" or "holding" column states."""
    phrase = _phrase(text)
    if role == "rate":
        if match := _PER_PERIOD.search(f" {phrase}"):
            return int(match[1] or 1) * SECONDS[match[2]]
        if "per" in phrase.split():
            return None
        if re.search(r"\b(?:bhca|busy hour|bh)\b", words(text)):
            return SECONDS["h"]
        word = _PERIOD_WORDS.get(phrase.partition(" ")[0])
        return None if word is None else SECONDS[word]
    if clock := clock_format(text):
        return holding_unit(clock)
    if match := _UNIT_PER_EVENT.fullmatch(phrase):
        return SECONDS[match[1]]
    match = _UNIT_LAST.fullmatch(phrase)
    if match and not re.search(r"(?:\bper|\d)$", match[1]):
        return SECONDS[match[2]]
    return SECONDS.get(phrase)


def clock_format(text: str) -> str | None:
    match = CLOCK_FORMAT.search(text.lower())
    return match and match[0]


def states_other_than_erlangs(text: str) -> bool:
    return _OTHER_UNIT.search(words(text)) is not None


def _phrase(text: str) -> str:
    """The header's words, without a clock format or words that change nothing."""
    text = words(re.sub(CLOCK_FORMAT.pattern, " ", text, flags=re.IGNORECASE))
    return " ".join(_FILLER.sub(" ", re.sub(r" per (?:busy hour|bh)\b", " per h", text)).split())
