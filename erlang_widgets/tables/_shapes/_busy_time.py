"""The busy time that events put in quarter-hours, in work that grows with the events alone."""

import numpy as np

from ..._basics import Floats, Ints
from .._columns import units

QUARTER_HOUR = 900.0
_QUARTERS = 96  # in a day
_PIECE = 200_000  # events at a time


class Calendar:
    """A clock that runs only on some days, numbered from when 1970 began."""

    def __init__(self, days: np.ndarray) -> None:
        self._first = int(days[0])
        self._runs = np.bincount(days - self._first, minlength=days[-1] - self._first + 2)
        self._before = units.DAY * (np.cumsum(self._runs) - self._runs)
        self.days, self.seconds = days.size, days.size * units.DAY

    def elapsed(self, seconds: Floats) -> Floats:
        """What this clock shows at those times. A time of day stays what it is."""
        since = np.clip(seconds - self._first * units.DAY, 0, (self._runs.size - 1) * units.DAY)
        day = (since / units.DAY).astype(np.int64)
        since -= day * units.DAY
        since *= self._runs[day]
        since += self._before[day]
        return since


def by_time_of_day(
    group: Ints, groups: int, calendar: Calendar, start: Floats, end: Floats
) -> Floats:
    """Groups × quarter-hours: the load, averaged over the calendar's days.

    From time 0 to time t, a quarter-hour passes whole once for each day, once more if it is earlier
    in the day than t, and in part if t is in it. An event's busy time is the difference of two
    such counts.
    """
    size = groups * _QUARTERS
    whole_days, inside, reached = np.zeros(groups), np.zeros(size), np.zeros(size)
    for at in range(0, len(group), max(_PIECE, size)):
        piece = slice(at, at + max(_PIECE, size))
        for times, sign in ((end, 1), (start, -1)):
            elapsed = calendar.elapsed(times[piece])
            quarters = (elapsed / QUARTER_HOUR).astype(np.int64)
            days, quarter = np.divmod(quarters, _QUARTERS)
            cell = group[piece].astype(np.int64) * _QUARTERS + quarter
            whole_days += sign * np.bincount(group[piece], days, groups)
            inside += sign * np.bincount(cell, elapsed / QUARTER_HOUR - quarters, size)
            reached += sign * np.bincount(cell, minlength=size)
    # A group has as many ends as starts, so those later in the day are minus those up to now.
    load = inside.reshape(groups, -1) - reached.reshape(groups, -1).cumsum(axis=1)
    load += whole_days[:, None]
    return np.where(load > 1e-9, load / calendar.days, 0.0)


def highest_quarter(
    group: Ints, groups: int, calendar: Calendar, start: Floats, end: Floats
) -> Floats:
    """Each group's load in its busiest single quarter-hour."""
    quarters = calendar.days * _QUARTERS + 1
    times = np.concatenate([calendar.elapsed(start), calendar.elapsed(end)]) / QUARTER_HOUR
    cells = np.tile(group.astype(np.int64) * quarters, 2) + times.astype(np.int64)
    cells, which = np.unique(cells, return_inverse=True)
    signs = np.repeat([1.0, -1.0], len(group))
    after = np.bincount(which, signs).cumsum()  # the events in progress as each quarter ends
    within = after - np.bincount(which, signs * (times % 1))
    lasting = np.where(np.diff(cells, append=0) > 1, after, 0)  # a quarter follows with no change
    peaks = np.zeros(groups)
    np.maximum.at(peaks, cells // quarters, np.maximum(within, lasting))
    return peaks
