"""Released pickles of the CSV writers name this module."""

from ._shapes import frontier_csv, plan_csv

__all__ = ["frontier_csv", "plan_csv"]
