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
from ._elementwise import Values, elementwise, slices
from ._groups import PerGroup, follow_names, next_names, per_group, read_only, traffic_and_names
from ._types import Bools, ConvergenceError, Floats, Ints

__all__ = [
    "MAX_GROUPS",
    "MAX_SIZE",
    "WIDE_DECIMALS",
    "Bools",
    "ConvergenceError",
    "Floats",
    "Ints",
    "PerGroup",
    "Values",
    "amount",
    "amounts",
    "checks",
    "digits",
    "elementwise",
    "flag",
    "follow_names",
    "from_log",
    "log_probability",
    "next_names",
    "number",
    "per_group",
    "percent",
    "probabilities",
    "read_only",
    "require",
    "require_cells",
    "shown_rows",
    "signed",
    "slices",
    "traffic_and_names",
]
