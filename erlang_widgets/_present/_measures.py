"""What a problem's two objectives are called, which depends on its objective and its model."""

from typing import NamedTuple

from ..core import Problem
from ..models import spec_of


class Measures(NamedTuple):
    """Names in lower case."""

    loss: str  # of `Allocation.loss`
    unit: str  # of the same
    blocking: str
    unserved: str  # as in "12 calls a day are …"
    lost: str  # as in "… traffic"


def measures_of(problem: Problem) -> Measures:
    spec = spec_of(problem.model)
    lost = "late" if spec.serves_all else "lost"
    loss, unit = f"{lost} traffic", "Erl"
    if problem.objective == "arrivals":
        loss, unit = f"arrivals {spec.unserved}", "a year"
    if problem.weights is not None:
        loss, unit = "weighted loss", f"weight × {'Erl' if unit == 'Erl' else 'arrivals a year'}"
    return Measures(loss, unit, spec.blocking, spec.unserved, lost)
