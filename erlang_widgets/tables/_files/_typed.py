"""The typed values of workbooks and DataFrames as cells."""

import datetime
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

from ._grid import Cell, Grid, Row, collect, require_size


def as_cell(value: object) -> Cell:
    """A number as a float, a duration as h:mm:ss, and anything else as its text."""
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


def read_frame(frame: Any) -> Grid:
    """A DataFrame's rows, numbered from 1, under its column labels."""
    require_size(len(frame), frame.size)
    labels = [_label(label) for label in frame.columns]
    has_header = not all(isinstance(label, Integral) for label in frame.columns)
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        index = [_label(label) for label in frame.index]
        frame = frame.copy()
        frame.insert(0, object(), index)
        labels.insert(0, _label(tuple(name or "" for name in frame.index.names)))
    rows = [Row(0, labels)] if has_header else []
    values, missing = frame.to_numpy(dtype=object), frame.isna().to_numpy()
    for number, (row, gaps) in enumerate(zip(values, missing, strict=True), 1):
        cells = ["" if gap else as_cell(value) for value, gap in zip(row, gaps, strict=True)]
        rows.append(Row(number, cells))
    return Grid(collect(rows))


def _label(label: object) -> str:
    return " ".join(map(str, label)).strip() if isinstance(label, tuple) else str(label)
