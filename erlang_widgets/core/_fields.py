"""The table of `Problem`'s arguments. Checking, `replace`, files and the page follow from it."""

import math
from collections.abc import Callable, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from .._basics import Floats, Roster, checks, seconds
from ..models import ErlangB, Model

Names = Sequence[str]
OBJECTIVES = ("traffic", "arrivals")
_MAX_WEIGHT = 1e100


class Members(NamedTuple):
    """Groups that merge, some of which have traffic."""

    traffic: Floats
    demand: Floats  # in the unit of the objective


class Column(NamedTuple):
    """An optional argument with an entry for each group."""

    label: str
    kind: str  # "number", "servers", "fraction" or "duration"
    blank: float | None  # the entry that changes nothing, which a mapping may leave out
    read: Callable[[Any, str, Names], np.ndarray]
    pool: Callable[[np.ndarray, Members], Any]  # the entry of groups that merge
    shared: bool = True  # whether one value may stand for every group

    def checked(self, value: Any, argument: str, roster: Roster) -> np.ndarray:
        entries = self.read(roster.line_up(value, argument, self.blank), argument, roster.names)
        return roster.one_each(entries, argument, shared=self.shared)


def _weights(value: Any, argument: str, names: Names) -> Floats:
    weights = checks.amounts(value, argument, names, positive=True, limit=math.inf)
    checks.require(
        weights <= _MAX_WEIGHT, weights, argument, f"must be at most {_MAX_WEIGHT:g}", names
    )
    return weights


def _holding_times(value: Any, argument: str, names: Names) -> np.ndarray:
    return np.rint(1e6 * seconds(value, argument, names)).astype(np.int64).astype("m8[us]")


def _targets(value: Any, argument: str, names: Names) -> Floats:
    return checks.probabilities(_blanks_as(1.0, value, argument, names), argument, names)


def _maximums(value: Any, argument: str, names: Names) -> Floats:
    most = _blanks_as(math.inf, value, argument, names)
    checks.amounts(np.where(most == math.inf, 0.0, most), argument, names)
    return most


def _blanks_as(blank: float, value: Any, argument: str, names: Names) -> Floats:
    """A limit that only some groups have is None or NaN for the rest, as an empty cell is read."""
    if isinstance(value, list | tuple) or getattr(value, "dtype", None) == np.dtype(object):
        value = [blank if entry is None else entry for entry in value]
    entries = checks.as_floats(value, argument, names)
    return np.where(np.isnan(entries), blank, entries) if entries.ndim else entries


def _total(values: np.ndarray, members: Members) -> Any:
    return values.sum()


def _mean_stay(values: np.ndarray, members: Members) -> Any:
    rate = (members.traffic / values.astype(np.int64)).sum()
    return np.timedelta64(round(members.traffic.sum() / rate), "us")


COLUMNS = {
    "weights": Column(
        "Weight", "number", 1.0, _weights, lambda w, m: np.average(w, weights=m.demand)
    ),
    "min_servers": Column("Minimum", "servers", 0.0, checks.amounts, _total),
    "current_servers": Column("Today", "servers", None, checks.amounts, _total, shared=False),
    "holding_time": Column("Holding time", "duration", None, _holding_times, _mean_stay),
    "targets": Column("Target", "fraction", 1.0, _targets, lambda targets, _: targets.min()),
    "max_servers": Column("Maximum", "servers", math.inf, _maximums, _total),
}

# Every optional argument but `names`, and what it reads back as when it is not given.
DEFAULTS: dict[str, Any] = {
    "integer": False,
    **dict.fromkeys(COLUMNS),
    "objective": "traffic",
    "max_moves": None,
    "block_size": 1,
    "model": ErlangB(),
}
FIELDS = ("traffic", "kappa", "names", *DEFAULTS)
WHOLE_ONLY = ("max_servers", "max_moves", "block_size", "model")


def is_given(argument: str, value: Any) -> bool:
    if DEFAULTS.get(argument) is None:
        return value is not None
    return bool(value != DEFAULTS[argument])


def count(value: object, argument: str, least: int) -> int:
    """One whole number of servers."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{argument} must be one whole number, not {value!r:.60}")
    if not (least <= float(value) <= 1e12 and float(value).is_integer()):
        raise ValueError(f"{argument} must be a whole number, {least} or more, not {value}")
    return int(float(value))


def objective(value: object) -> str:
    if not isinstance(value, str) or value not in OBJECTIVES:
        raise ValueError(f'objective must be "traffic" or "arrivals", not {value!r:.60}')
    return value


def model(value: object) -> Model:
    if value is not None and not isinstance(value, Model):
        raise TypeError(
            "model must be one of erlang_widgets.models with its argument, "
            f"such as models.Retries(0.5), not {value!r:.60}"
        )
    return value or ErlangB()
