"""What a solved problem returns: one split, or the whole frontier."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from .._basics import Bools, Floats, Values, read_only

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame

    from ._problem import Problem


class _Result:
    """The measures that a split and a frontier share. Groups lie along the last axis."""

    def __init__(self, problem: Problem, servers: np.ndarray, log_b: Floats) -> None:
        self._problem, self._servers, self._log_b = problem, read_only(servers), read_only(log_b)

    @property
    def problem(self) -> Problem:
        return self._problem

    @property
    def servers(self) -> np.ndarray:
        """Each group's servers: integers for a problem in whole servers."""
        return self._servers

    @property
    def log_blocking(self) -> Floats:
        """The natural log of `blocking`: finite wherever there is traffic."""
        return self._log_b

    @cached_property
    def blocking(self) -> Floats:
        """The fraction of each group's arrivals that are turned away."""
        with np.errstate(under="ignore"):
            return read_only(np.exp(self._log_b))

    @property
    def lost_traffic(self) -> Values:
        """The erlangs turned away by all groups together."""
        return _plain(self.blocking @ self._problem.traffic)

    @property
    def loss(self) -> Values:
        """f₁: each group's lost traffic times its weight, summed."""
        weights = self._problem.weights
        if weights is None:
            return self.lost_traffic
        return _plain(self.blocking @ (weights * self._problem.traffic))

    @property
    def log_loss(self) -> Values:
        """The natural log of `loss`, finite where the loss is too small for a float."""
        weights = self._problem.weights
        with np.errstate(divide="ignore", under="ignore"):
            terms = self._log_b + np.log(self._problem.traffic)
            terms += 0.0 if weights is None else np.log(weights)
            top = terms.max(axis=-1)
            return _plain(top + np.log(np.exp(terms - top[..., None]).sum(axis=-1)))

    @property
    def worst_blocking(self) -> Values:
        """f₂: the highest blocking of any group."""
        return _plain(self.blocking.max(axis=-1))

    @property
    def log_worst_blocking(self) -> Values:
        """The natural log of `worst_blocking`, finite where that is too small for a float."""
        return _plain(self._log_b.max(axis=-1))

    @property
    def at_cap(self) -> Bools:
        """The groups held at the worst blocking.

        In whole servers, these are the groups that would pass it with one server fewer.
        """
        worst = self._log_b.max(axis=-1, keepdims=True)
        held = self._log_b >= worst * (1 + 1e-9) - 1e-14
        if self._servers.dtype.kind == "i":
            # Erlang's recursion, run backwards. No traffic or no servers give NaN, which is False.
            with np.errstate(all="ignore"):
                odds = self._log_b - np.log(-np.expm1(self._log_b))
                one_fewer = odds + np.log(self._servers) - np.log(self._problem.traffic)
            held |= one_fewer > worst + 1e-12 * (1.0 - worst)
        return held

    @property
    def moves(self) -> np.ndarray | None:
        """The servers that each group gains over `current_servers`, or None without those."""
        current = self._problem.current_servers
        return None if current is None else self._servers - current

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._problem, self._servers, self._log_b)  # a copy stays read-only

    def __repr__(self) -> str:
        from .._present import text_table

        return text_table(*self._table())

    def _repr_html_(self) -> str:
        from .._present import html_table

        return html_table(*self._table())

    def _table(self) -> tuple[str, list[list[str]]]:
        raise NotImplementedError


class Allocation(_Result):
    """One split of the servers, in the order of the problem's groups. `Problem` makes these."""

    def to_frame(self) -> DataFrame:
        """One row for each group, indexed by name."""
        import pandas as pd

        problem = self._problem
        columns = {
            "traffic": problem.traffic,
            "weight": problem.weights,
            "min_servers": problem.min_servers,
            "current_servers": problem.current_servers,
            "servers": self.servers,
            "move": self.moves,
            "blocking": self.blocking,
            "lost_traffic": problem.traffic * self.blocking,
        }
        given = {name: values for name, values in columns.items() if values is not None}
        return pd.DataFrame(given, index=pd.Index(problem.names, name="group"), copy=True)

    def _table(self) -> tuple[str, list[list[str]]]:
        from .._present import allocation_table

        return allocation_table(self)


class Frontier(_Result):
    """Pareto points from the most efficient to the fairest, one in each row of every attribute.

    Indexing and iterating give `Allocation`s. `Problem.frontier` makes these.
    """

    def __len__(self) -> int:
        return len(self._servers)

    @overload
    def __getitem__(self, index: int) -> Allocation: ...
    @overload
    def __getitem__(self, index: slice) -> list[Allocation]: ...
    def __getitem__(self, index: int | slice) -> Allocation | list[Allocation]:
        if isinstance(index, slice):
            return [self[i] for i in range(len(self))[index]]
        row = operator.index(index)
        if not -len(self) <= row < len(self):
            raise IndexError(f"there is no point {row} on a frontier of {len(self)}")
        return Allocation(self._problem, self._servers[row], self._log_b[row])

    def __iter__(self) -> Iterator[Allocation]:
        return (self[i] for i in range(len(self)))

    def dominates(self, allocation: Allocation) -> Bools:
        """Which points beat `allocation`: no worse in loss or worst blocking, and better in one."""
        ours = np.array([self.log_loss, self.log_worst_blocking])
        theirs = np.array([[allocation.log_loss], [allocation.log_worst_blocking]])
        rounding = 1e-13 * (1.0 + np.abs(theirs))
        return (ours <= theirs + rounding).all(axis=0) & (ours < theirs - rounding).any(axis=0)

    def to_frame(self) -> DataFrame:
        """One row for each point: the objectives, then a column "servers: name" for each group."""
        import pandas as pd

        names = ("lost_traffic", "loss", "worst_blocking", "log_worst_blocking")
        objectives = pd.DataFrame({name: getattr(self, name) for name in names})
        labels = [f"servers: {name}" for name in self._problem.names]
        servers = pd.DataFrame(self._servers, columns=labels, copy=True)
        return pd.concat([objectives, servers], axis=1).rename_axis("point")

    def plot(self, ax: Axes | None = None, *, selection: Allocation | None = None) -> Figure:
        """A matplotlib figure with the ends, the compromise, today's split and `selection` marked.

        It draws on `ax` if given, and otherwise leaves pyplot's state alone.
        """
        from .._present import frontier_figure

        return frontier_figure(self, ax, selection)

    def _table(self) -> tuple[str, list[list[str]]]:
        from .._present import frontier_table

        return frontier_table(self)


def _plain(values: Any) -> Values:
    return float(values) if np.ndim(values) == 0 else values
