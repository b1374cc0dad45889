"""Cells to meaning: headers, numbers, units and times."""

from ._headers import words as words
from ._layout import (
    Table as Table,
    best_header_score as best_header_score,
    find_table as find_table,
)
from ._numbers import looks_numeric as looks_numeric, parse_number as parse_number
from ._units import given_unit as given_unit
from ._values import Values as Values
