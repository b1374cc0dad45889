"""Traffic tables in, plans and frontiers out."""

from ._errors import MissingKappaError as MissingKappaError, TableError
from ._read import read_problem
from ._shapes import WHOLE_COLUMN as WHOLE_COLUMN, frontier_csv, plan_csv

__all__ = ["TableError", "frontier_csv", "plan_csv", "read_problem"]
