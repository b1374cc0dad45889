"""A whole-server frontier with too many groups and points to lay out before it is asked to."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._basics import Floats, checks, read_only
from .._solvers import Path
from ._results import Allocation, Frontier, Term

if TYPE_CHECKING:
    from ._problem import Problem


class LongFrontier(Frontier):
    """Keeps the first split and the moves. Its totals and single points need no table."""

    def __init__(self, problem: Problem, path: Path) -> None:
        self._problem, self._path = problem, path

    def __len__(self) -> int:
        return self._path.points

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self._problem, *self._path)

    @cached_property
    def _servers(self) -> np.ndarray:  # type: ignore[override]
        return self._laid_out(self._path.servers)

    @cached_property
    def _log_b(self) -> Floats:  # type: ignore[override]
        return self._laid_out(self._path.log_b)

    def _laid_out(self, values: np.ndarray) -> np.ndarray:
        remedy = "take single points, as frontier[i], or totals such as frontier.loss"
        checks.require_cells(self._path.groups, len(self), remedy)
        return read_only(self._path.table(values))

    def _point(self, row: int) -> Allocation:
        return Allocation(self._problem, *self._path.row(row))

    def _each(self, term: Term) -> np.ndarray:
        return self._laid_out(self._on_spells(term))

    def _sum(self, term: Term) -> Floats:
        return self._path.sum(self._on_spells(term))

    def _log_sum(self, term: Term) -> Floats:
        return self._path.log_sum(self._on_spells(term))

    def _max(self, term: Term) -> Floats:
        return self._path.max(self._on_spells(term))

    def _on_spells(self, term: Term) -> Floats:
        with np.errstate(divide="ignore", under="ignore"):
            return term(self._path.group, self._path.servers, self._path.log_b)


def _restored(problem: Problem, *path: Any) -> LongFrontier:
    return LongFrontier(problem, Path(*path))
