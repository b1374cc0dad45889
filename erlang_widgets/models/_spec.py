"""What commands, tables and pages need to know of the models, so that none names a model."""

from typing import Literal, NamedTuple


class Spec(NamedTuple):
    """A kind of model."""

    key: str  # as typed in a command or a saved plan
    title: str
    assumes: str  # a sentence for a report
    argument: str | None = None
    argument_label: str = ""
    timed: bool = False  # the argument is a length of time, so the model needs a holding time
    axes: int = 0  # of one group's argument
    fractional: bool = False  # whether servers may be real numbers
    serves_all: bool = False  # the demand that it counts as blocked is served, but late
    unserved: str = "turned away"  # as in "12 calls a day are …"
    blocking: str = "blocking"  # as in "the worst …"


class Measure(NamedTuple):
    """A figure that `Model.measures` may give. A duration is in seconds."""

    label: str
    kind: Literal["fraction", "duration", "number"]
    without_traffic: float = 0.0


MEASURES = {
    "blocking": Measure("blocking", "fraction"),
    "occupancy": Measure("occupancy", "fraction"),
    "blocking_per_attempt": Measure("blocking per attempt", "fraction"),
    "attempted_traffic": Measure("erlangs with retries", "number"),
    "call_congestion": Measure("call congestion", "fraction"),
    "time_congestion": Measure("time congestion", "fraction"),
    "service_level": Measure("service level", "fraction", 1.0),
    "chance_of_waiting": Measure("chance of waiting", "fraction"),
    "mean_wait_seconds": Measure("mean wait", "duration"),
    "mean_queue": Measure("mean queue", "number"),
    "peak_blocking": Measure("blocking at the peak", "fraction"),
}
