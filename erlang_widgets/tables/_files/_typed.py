"""The typed values of workbooks and frames as cells."""

import datetime
from decimal import Decimal
from numbers import Integral, Real
from typing import TYPE_CHECKING, cast

import numpy as np

from ..._basics import Ints
from ._grid import Cell, Percent

if TYPE_CHECKING:
    from pandas import Series


def as_cell(value: object) -> Cell:
    """A number as a float, a duration as h:mm:ss, and anything else as its text."""
    if type(value) in (str, float, Percent):
        return cast(Cell, value)
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, Integral) and abs(int(value)) >= 10**15:
        return str(value)  # an identifier, whose last digits a float would lose
    if isinstance(value, Real | Decimal):
        return float(value)
    if isinstance(value, datetime.time):
        return value.isoformat()
    if isinstance(value, datetime.timedelta) and value >= datetime.timedelta(0):
        minutes, seconds = divmod(value.days * 86_400 + value.seconds, 60)
        fraction = f".{value.microseconds:06}" if value.microseconds else ""
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}{fraction}"
    return str(value)


def distinct(column: "Series") -> tuple[Ints, np.ndarray]:
    """A column's different cells, of which the last is blank, and which of them each row has."""
    import pandas as pd

    if column.dtype.kind == "S":
        column = pd.Series(column.to_numpy().tolist(), dtype=object)
    try:
        codes, values = pd.factorize(column)
    except TypeError:  # a frame may hold lists
        codes, values = pd.factorize(column.map(str))
    cells = np.asarray(values.astype(object), dtype=object)
    if pd.api.types.infer_dtype(cells) != "string":
        cells = np.array([as_cell(value) for value in cells], dtype=object)
    return codes, np.append(cells, np.array([""], dtype=object))
