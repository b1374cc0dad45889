"""What the solvers return."""

from collections.abc import Iterator
from typing import NamedTuple

from .._basics import Floats, slices

_CELLS_AT_ONCE = 131_072


class Splits(NamedTuple):
    """One split, or one in each row, with the log of each group's blocking."""

    servers: Floats
    log_b: Floats

    def row(self, index: int) -> "Splits":
        return Splits(self.servers[index], self.log_b[index])


def row_blocks(rows: int, groups: int) -> Iterator[slice]:
    """Slices of rows that bound the temporary arrays, however large the frontier."""
    return slices(rows, max(1, _CELLS_AT_ONCE // groups))
