"""The role of the column that holds each of `Problem`'s per-group fields."""

from ...core import COLUMNS

# A field that is not listed has a role, and a header, of its own name.
_ROLES = {
    "weights": "weight",
    "min_servers": "minimum",
    "current_servers": "servers",
    "holding_time": "holding",
    "targets": "target",
    "max_servers": "maximum",
}
FIELD_OF = {_ROLES.get(field, field): field for field in COLUMNS}
KINDS = {role: COLUMNS[field].kind for role, field in FIELD_OF.items()}
KINDS |= {"kappa": "servers", "congestion": "fraction"}
# A limit that only some groups have is left blank for the others.
LIMITS = ("target", "maximum")
NO_LIMIT = "none"  # or has this word
