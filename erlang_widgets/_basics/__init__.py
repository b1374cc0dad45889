"""What every layer needs: array types, checks on arguments, and numbers in digits."""

from . import _checks as checks, _digits as digits
from ._checks import (
    MAX_GROUPS,
    MAX_SIZE,
    WIDE_DECIMALS,
    amounts,
    flag,
    log_probability,
    probabilities,
    require,
    require_cells,
)
from ._digits import amount, from_log, number, percent, shown_rows, signed
from ._durations import duration_text, period, seconds
from ._elementwise import Values, elementwise, slices
from ._errors import ProblemError
from ._groups import PerGroup, Roster, plain_column, read_only, traffic_and_roster
from ._types import Bools, ConvergenceError, Floats, Indices, Ints

__all__ = [
    "MAX_GROUPS",
    "MAX_SIZE",
    "WIDE_DECIMALS",
    "Bools",
    "ConvergenceError",
    "Floats",
    "Indices",
    "Ints",
    "PerGroup",
    "ProblemError",
    "Roster",
    "Values",
    "amount",
    "amounts",
    "checks",
    "digits",
    "duration_text",
    "elementwise",
    "flag",
    "from_log",
    "log_probability",
    "number",
    "percent",
    "period",
    "plain_column",
    "probabilities",
    "read_only",
    "require",
    "require_cells",
    "seconds",
    "shown_rows",
    "signed",
    "slices",
    "traffic_and_roster",
]
