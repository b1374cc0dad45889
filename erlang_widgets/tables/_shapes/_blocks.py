"""A long table's columns, gathered a block at a time."""

from collections.abc import Callable, Collection, Iterator
from typing import TYPE_CHECKING

import numpy as np

from ..._basics import Ints
from .._columns import Table
from .._files import Block, Cell, Grid, Progress, Request, Row, distinct, text_of

if TYPE_CHECKING:
    from pandas import Series


def blocks_of(
    table: Table,
    texts: Collection[int],
    amounts: Collection[int],
    decimal: str | None,
    progress: Progress,
    times: Collection[int] = (),
) -> Iterator[Block]:
    grid = Grid(table.rows) if table.grid.whole else table.grid
    first, width = table.rows[0].number, max(len(table.titles), *(len(r.cells) for r in table.rows))
    amounts = sorted(set(amounts) - set(texts))
    return grid.blocks(Request(first, width, sorted(set(texts)), amounts, decimal, times), progress)


def row_of(block: Block, at: int) -> Row:
    """One row of a block, as far as its columns were read."""
    cells: list[Cell] = [""] * (max(block.columns) + 1)
    for column, series in block.columns.items():
        codes, found = distinct(series.iloc[at : at + 1])
        cells[column] = found[codes[0]]
    return Row(int(block.numbers[at]), cells)


class Labels:
    """Numbers the different texts of a column, from 0 in the order that they come. Blank is −1."""

    def __init__(self, clean: Callable[[Cell], str] = lambda cell: text_of(cell).strip()) -> None:
        self._clean = clean
        self._codes: dict[str, int] = {"": -1}
        self._seen: dict[Cell, int] = {}

    @property
    def texts(self) -> list[str]:
        return list(self._codes)[1:]

    def codes(self, column: "Series") -> np.ndarray:
        local, cells = distinct(column)
        for cell in cells.tolist():
            if cell not in self._seen:
                self._seen[cell] = self._codes.setdefault(self._clean(cell), len(self._codes) - 1)
        return np.array([self._seen[cell] for cell in cells.tolist()], np.int32)[local]


def joined(*columns: np.ndarray) -> Ints:
    """A number for each different combination of values, from 0 in the order that they come."""
    import pandas as pd

    codes = np.zeros(len(columns[0]), np.int64)
    for at, column in enumerate(columns):
        own, values = pd.factorize(column, use_na_sentinel=False)
        codes = pd.factorize(codes * len(values) + own)[0] if at else own
    return codes


def count_of(*columns: np.ndarray) -> int:
    """How many different combinations of values there are."""
    return int(joined(*columns).max(initial=-1)) + 1
