"""Bytes to cells: encodings, separators, workbooks and frames."""

from ._grid import HEAD_ROWS as HEAD_ROWS
from ._grid import Cell as Cell
from ._grid import Grid as Grid
from ._grid import Judge as Judge
from ._grid import Row as Row
from ._grid import too_many_groups as too_many_groups
from ._source import read_grid as read_grid
