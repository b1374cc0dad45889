"""Labels of periods that are no dates, and headers that name a period each."""

import re
from collections.abc import Sequence
from functools import lru_cache

from ._headers import words
from ._stamps import kind_of_time, month_of
from ._units import DAY, HOUR, MONTH, QUARTER, SECONDS, WEEK, YEAR

_WEEKDAYS = [
    "monday montag lundi lunes segunda lunedi maandag",
    "tuesday dienstag mardi martes terca martedi dinsdag",
    "wednesday mittwoch mercredi miercoles quarta mercoledi woensdag",
    "thursday donnerstag jeudi jueves quinta giovedi donderdag",
    "friday freitag vendredi viernes sexta venerdi vrijdag",
    "saturday samstag samedi sabado sabato zaterdag",
    "sunday sonntag dimanche domingo domenica zondag",
]
_NUMBERED = {
    r"(?:\d{4} )?(?:w|wk|week|kw) ?\d\d?": WEEK,
    r"(?:day|tag) \d+": DAY,
    r"q[1-4]": QUARTER,
    r"(?:19|20)\d\d(?: (?:per )?\d\d)?": YEAR,
}
_HOUR = re.compile(r"(?:h|hr|hour)[ _]?(\d\d?)|(\d\d?) ?[-–] ?\d\d?(?: ?h| uhr)?", re.IGNORECASE)


@lru_cache(maxsize=1024)
def weekday_of(word: str) -> int | None:
    """The day of the week, from 0 for Monday, that a name or its first letters stand for."""
    word = words(word)
    days = {
        number
        for number, names in enumerate(_WEEKDAYS)
        for name in names.split()[: 2 if len(word) == 2 else None]
        if len(word) > 1 and name.startswith(word)
    }
    return days.pop() if len(days) == 1 else None


def are_days_or_months(cells: Sequence[object]) -> bool:
    """Whether these are the names of three or more weekdays, or of as many months."""
    names = set(map(str, cells))
    is_week = all(weekday_of(name) is not None for name in names)
    return len(names) > 2 and (is_week or all(map(month_of, names)))


def length_of(labels: Sequence[str], header: str = "") -> float | None:
    """The seconds in each period, if labels such as "Jan" or a header such as "Week no" tell."""
    if all(month_of(label) for label in labels):
        return MONTH
    if all(weekday_of(label) is not None for label in labels):
        return DAY
    for pattern, seconds in _NUMBERED.items():
        if all(re.fullmatch(pattern, words(label)) for label in labels):
            return seconds
    stated = {SECONDS[word] for word in words(header).split() if SECONDS.get(word, 0) >= HOUR}
    return stated.pop() if len(stated) == 1 else None


def period_columns(titles: Sequence[str], *, years: bool = False) -> dict[int, str]:
    """The columns that are each headed by a period, with that period as a time or a label."""
    times = {at: title for at, title in enumerate(titles) if kind_of_time(title)}
    hours = {
        at: f"{match[1] or match[2]}:00"
        for at, title in enumerate(titles)
        if (match := _HOUR.fullmatch(title)) and int(match[1] or match[2]) <= 24
    }
    bare = {at: int(title) for at, title in enumerate(titles) if re.fullmatch("[0-9]{1,2}", title)}
    run = list(bare.values())
    if len(run) >= 6 and run[-1] <= 24 and run == list(range(run[0], run[0] + len(run))):
        hours = {at: f"{hour}:00" for at, hour in bare.items()}
    kinds = [times, hours]
    lengths = [length_of([title]) if title else None for title in titles]
    for length in (MONTH, DAY, WEEK, QUARTER, *[YEAR] * years):
        kinds.append({at: titles[at] for at in range(len(titles)) if lengths[at] == length})
    # "Mar" is March, and Tuesday in some languages.
    kinds.append({at: title for at, title in enumerate(titles) if weekday_of(title) is not None})
    best = max(kinds, key=len)
    return best if len(best) > 1 else {}
