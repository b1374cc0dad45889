"""What a problem's figures are called, which depends on its objective and its model."""

import re
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from .._basics import period
from ..core import Problem
from ..models import spec_of

_NOUNS = re.compile(
    r"(?<![a-z])(bed|cot|channel|trunk|line|circuit|port|agent|operator|ambulance|vehicle|room|"
    r"bay|seat|desk|space|charger|dock|licen[cs]e)s(?![a-z])"
)


class Measures(NamedTuple):
    """Names in lower case."""

    loss: str  # of `Allocation.loss`
    unit: str  # of the same
    blocking: str
    unserved: str  # as in "12 calls a day are …"
    lost: str  # as in "… traffic"
    per: str  # the period to count arrivals in, for `Allocation.lost_arrivals`
    a_period: str  # the same, as in "12 arrivals …"
    scale: float  # `Allocation.loss` times this is in `shown_unit`
    shown_unit: str

    @property
    def least(self) -> str:
        return f"the {'fewest' if self.loss.startswith('arrivals') else 'least'} {self.loss}"


def measures_of(problem: Problem, per: str | None = None) -> Measures:
    """Arrivals are counted `per` "day", "8 h" and so on, or else in a period that suits them."""
    spec = spec_of(problem.model)
    lost = "late" if spec.serves_all else "lost"
    per = per or _period_for(problem)
    loss, units, scale = f"{lost} traffic", ["Erl", "Erl"], 1.0
    if problem.objective == "arrivals":
        loss, units = f"arrivals {spec.unserved}", ["a year", a_period(per)]
        scale = period(per, "per") / period("year", "per")
    if problem.weights is not None:
        loss = "weighted loss"
        units = [f"weight × {unit if unit == 'Erl' else f'arrivals {unit}'}" for unit in units]
    return Measures(
        loss, units[0], spec.blocking, spec.unserved, lost, per, a_period(per), scale, units[1]
    )


def a_period(per: str) -> str:
    return f"an {per}" if per == "hour" else f"a {per}" if per.isalpha() else f"per {per}"


def _period_for(problem: Problem) -> str:
    """The load of short calls is that of a busy hour as a rule, and a year is not all like it."""
    times = problem.holding_time
    return "year" if times is None or max(times) >= timedelta(days=1) else "hour"


def holding_of(problem: Problem) -> np.ndarray | None:
    """The holding times as a model's methods read them fastest."""
    return None if problem.holding_time is None else np.array(problem.holding_time, "m8[us]")


def noun_in(header: str) -> str:
    """What a column's header calls the servers.

    >>> noun_in("Staffed_Beds (2024)"), noun_in("Capacity")
    ('beds', 'servers')
    """
    found = _NOUNS.search(header.lower())
    return found[0] if found else "servers"
