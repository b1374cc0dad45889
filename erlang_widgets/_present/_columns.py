"""Columns of figures under two rows of headings, and how a terminal shows them."""

import math
from collections.abc import Mapping, Sequence
from datetime import timedelta
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from .._basics import Floats, digits, duration_text
from ..models import MEASURES
from ._tables import printable, width_of

_MOST_DECIMALS = 6


class Column(NamedTuple):
    over: str  # a heading that neighbouring columns may share
    title: str
    cells: Sequence[str]
    total: str = ""


def servers_text(servers: np.ndarray, *, signed: bool = False) -> list[str]:
    """Whole numbers if they all are, and otherwise with two decimals."""
    decimals = 0 if np.allclose(servers, np.rint(servers), rtol=0, atol=1e-6) else 2
    rounded = (np.round(servers, decimals) + 0).tolist()
    return [f"{x:{'+' if signed and x else ''},.{decimals}f}" for x in rounded]


def aligned(logs: Floats, count: int, *, percent: bool = False) -> list[str]:
    """The numbers with these logs, with the decimals that give a typical one `count` digits.

    >>> aligned(np.log([0.125, 0.5, 1e-9]), 3, percent=True)
    ['12.5%', '50.0%', '<0.1%']
    """
    shown, sign = logs + math.log(100) * percent, "%" * percent
    known = np.sort(shown[np.isfinite(shown)])
    typical = known[3 * (known.size - 1) // 4] if known.size else 0.0
    decimals = max(int(percent), count - 1 - math.floor(typical / math.log(10) + 1e-9))
    if decimals > _MOST_DECIMALS or typical > math.log(1e15):
        return ["" if math.isnan(log) else digits.amount(log, count) + sign for log in shown]
    least = 10.0**-decimals

    def text(log: float) -> str:
        if math.isnan(log):
            return ""
        if log > -math.inf and math.exp(log) < least / 2:
            return f"<{least:.{decimals}f}{sign}"
        return f"{math.exp(log):,.{decimals}f}{sign}"

    return list(map(text, shown.tolist()))


def measure_columns(measures: Mapping[str, Any], blocking: str = "blocking") -> list[Column]:
    """What `Model.measures` gives for a row of groups. `blocking` is the model's word for that."""
    columns = []
    for name, values in measures.items():
        label, kind, _ = MEASURES[name]
        endless = np.isinf(values)
        if kind == "duration":
            cells = [_wait(value) for value in np.where(endless, 0, values).tolist()]
        else:
            with np.errstate(divide="ignore"):
                logs = np.log(np.where(endless, np.nan, values))
            cells = aligned(logs, 3, percent=kind == "fraction")
        cells = ["endless" if inf else cell for cell, inf in zip(cells, endless, strict=True)]
        columns.append(Column("", blocking if name == "blocking" else label, cells))
    return columns


def setting_text(value: Any) -> str:
    """One group's entry, or its model's argument: a number, a length of time or a profile."""
    if isinstance(value, tuple):
        if len(value) > 6:
            peak = max(value) * len(value) / (sum(value) or 1)
            return f"{len(value)} periods, the peak {digits.number(peak, 3)} times the mean"
        return " : ".join(map(setting_text, value))
    return duration_text(value, 3) if isinstance(value, timedelta) else digits.number(value, 4)


def _wait(seconds: float) -> str:
    if seconds >= 120:
        return duration_text(seconds, 3)
    return "<0.1 s" if 0 < seconds < 0.05 else f"{seconds:.1f} s"


def text_columns(columns: Sequence[Column], *, names: bool = True) -> str:
    """Set to the right, except that `names` in the first column are set to the left."""
    totals = any(column.total for column in columns)
    blocks, headings = [], []
    for i, (over, shared) in enumerate(groupby(columns, key=lambda column: column.over)):
        texts = [[c.title, *map(printable, c.cells), *[c.total] * totals] for c in shared]
        widths = [max(map(width_of, cells)) for cells in texts]
        widths[0] += max(0, width_of(over) - sum(widths) - 2 * (len(widths) - 1))
        padded = [
            [_padded(cell, width, left=names and i == j == 0) for cell in cells]
            for j, (cells, width) in enumerate(zip(texts, widths, strict=True))
        ]
        blocks.append(["  ".join(row) for row in zip(*padded, strict=True)])
        heading, width = printable(over), width_of(blocks[-1][0])
        if over and len(texts) > 1 and width_of(heading) + 4 <= width:
            heading = f" {heading} ".center(width - width_of(heading) + len(heading), "-")
        headings.append(_padded(heading, width, left=False))
    lines = ["   ".join(row).rstrip() for row in [headings, *zip(*blocks, strict=True)]]
    return "\n".join(lines if lines[0] else lines[1:])


def _padded(text: str, width: int, *, left: bool) -> str:
    room = " " * (width - width_of(text))
    return text + room if left else room + text
