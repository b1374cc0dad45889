"""Traffic tables in, plans and frontiers out."""

from ._errors import TableError
from ._read import read_problem
from ._write import frontier_csv, plan_csv

__all__ = ["TableError", "frontier_csv", "plan_csv", "read_problem"]
