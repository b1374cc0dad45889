"""Bytes to cells: encodings, separators, workbooks and frames."""

from ._grid import (
    HEAD_ROWS as HEAD_ROWS,
    Cell as Cell,
    Grid as Grid,
    Judge as Judge,
    Row as Row,
    too_many_groups as too_many_groups,
)
from ._source import read_grid as read_grid
