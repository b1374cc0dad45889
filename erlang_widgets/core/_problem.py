"""The allocation problem: checked inputs, and the questions that can be asked of them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from decimal import ROUND_CEILING, Context, Decimal
from functools import cached_property, partial
from numbers import Integral
from typing import Any, ParamSpec, TypeVar

import numpy as np

from .._basics import (
    Floats,
    PerGroup,
    checks,
    digits,
    follow_names,
    next_names,
    per_group,
    traffic_and_names,
)
from .._erlang import log_blocking, log_rounding, servers_at, whole_servers_at
from .._solvers import ContinuousSolver, Groups, Splits, WholeSolver
from ._results import Allocation, Frontier

_P = ParamSpec("_P")
_R = TypeVar("_R")
_MAX_WEIGHT, _MIN_KAPPA = 1e100, 1e-100
FIELDS = ("traffic", "kappa", "names", "integer", "weights", "min_servers", "current_servers")


def _quiet(method: Callable[_P, _R]) -> Callable[_P, _R]:
    """Underflow to zero is part of the method, whatever the caller's NumPy settings."""
    return np.errstate(under="ignore")(method)


class Problem:
    """How to split `kappa` servers among groups that each turn away what they cannot serve.

    A problem is immutable; `replace` makes a changed one. Results keep the order of `traffic`.

    Args:
        traffic: Each group's offered erlangs: a sequence, a mapping by name, or a Series.
        kappa: The servers to share out.
        names: The groups' names, if `traffic` has none or they should differ.
        integer: Whether servers come whole. `kappa` must then be whole; minimums round up.
        weights: What a lost erlang costs in each group (default 1).
        min_servers: The fewest servers that each group may get (default 0).
        current_servers: Today's split, to compare with. It need not sum to `kappa`.

    The last three may be mappings by name. `weights` and `min_servers` may leave names out, or be
    one number for all groups.

    >>> problem = Problem({"North": 50, "Centre": 20, "Harbour": 5}, kappa=80, integer=True)
    >>> problem.max_efficiency().servers, problem.pareto_point(0.13).servers
    (array([53, 22,  5]), array([51, 22,  7]))
    """

    def __init__(
        self,
        traffic: PerGroup,
        kappa: float,
        *,
        names: Iterable[object] | None = None,
        integer: bool = False,
        weights: PerGroup | None = None,
        min_servers: PerGroup | None = None,
        current_servers: PerGroup | None = None,
    ) -> None:
        self._traffic, self._names = traffic_and_names(traffic, names)
        self._integer = checks.flag(integer, "integer")
        self._kappa = checks.single(
            checks.amounts(kappa, "kappa", positive=True, limit=math.inf), "kappa"
        )
        read = partial(per_group, names=self._names)
        self._weights = self._min_servers = self._current_servers = None
        if weights is not None:
            self._weights = read(weights, "weights", positive=True, limit=math.inf, default=1.0)
            rule = f"must be at most {_MAX_WEIGHT:g}"
            checks.require(
                self._weights <= _MAX_WEIGHT, self._weights, "weights", rule, self._names
            )
        if min_servers is not None:
            self._min_servers = read(min_servers, "min_servers", default=0.0)
        if current_servers is not None:
            self._current_servers = read(current_servers, "current_servers")
        self._check_kappa()

    @property
    def traffic(self) -> Floats:
        return self._traffic

    @property
    def kappa(self) -> float:
        return self._kappa

    @property
    def names(self) -> tuple[str, ...]:
        return self._names

    @property
    def integer(self) -> bool:
        return self._integer

    @property
    def weights(self) -> Floats | None:
        return self._weights

    @property
    def min_servers(self) -> Floats | None:
        return self._min_servers

    @property
    def current_servers(self) -> Floats | None:
        return self._current_servers

    def replace(self, **changes: Any) -> Problem:
        """A problem like this one, but for the arguments given.

        If new `traffic` names any of the present groups, their weights, minimums and current
        servers follow them by name. Otherwise these keep their positions.
        """
        fields = {name: getattr(self, name) for name in FIELDS}
        if "traffic" in changes:
            names = fields["names"] = next_names(changes["traffic"], self._names)
            for column in ("weights", "min_servers", "current_servers"):
                if names and fields[column] is not None and column not in changes:
                    fields[column] = follow_names(fields[column], column, self._names, names)
        return Problem(**(fields | changes))

    @_quiet
    def max_efficiency(self) -> Allocation:
        """x*: the split with the least loss."""
        return self._allocation(self._solver.efficient)

    @_quiet
    def max_equity(self) -> Allocation:
        """x**: the split with the least worst blocking, and the least loss among such splits."""
        return self._allocation(self._solver.fair)

    @_quiet
    def pareto_point(self, max_blocking: float | Decimal) -> Allocation:
        """The split with the least loss in which no group's blocking passes `max_blocking`.

        The cap is a fraction; a Decimal can state one too small for a float. A cap that no split
        meets raises a ValueError, which says what κ would meet it.
        """
        return self._allocation(_under_cap(self._solver, self._reachable(max_blocking)))

    @_quiet
    def compromise(self, equity_weight: float = 0.5) -> Allocation:
        """The Pareto point at the least weighted Tchebycheff distance from the ideal point.

        Each objective is scaled by its range over the frontier. Weight 0 gives x*, 1 gives x**.
        """
        weight = checks.single(checks.as_floats(equity_weight, "equity_weight"), "equity_weight")
        if not 0 <= weight <= 1:
            raise ValueError(f"equity_weight must be from 0 to 1, not {weight:.15g}")
        solver = self._solver
        if weight == 0 or solver.efficient is solver.fair:
            return self.max_efficiency()
        return self.max_equity() if weight == 1 else self._allocation(solver.compromise(weight))

    @_quiet
    def evaluate(self, servers: PerGroup) -> Allocation:
        """The blocking and loss of any split, whether or not it keeps to κ and the minimums."""
        x = per_group(servers, "servers", self._names, limit=max(checks.MAX_SIZE, self._kappa))
        whole = self._integer and bool((x == np.rint(x)).all())
        return Allocation(self, x.astype(np.int64) if whole else x, log_blocking(self._traffic, x))

    @_quiet
    def frontier(self, points: int = 100) -> Frontier:
        """`points` Pareto points from x* to x**, evenly spread along the curve.

        In whole servers it is every non-dominated point instead. If x* is x** it is one point.
        """
        if isinstance(points, bool) or not isinstance(points, Integral):
            raise TypeError(f"points must be a whole number, not {points!r:.60}")
        if points < 2:
            raise ValueError(f"points must be at least 2, for the two ends, not {points}")
        if not self._integer:
            checks.require_cells(self._traffic.size, int(points), "ask for fewer points")
        return Frontier(self, *self._all_groups(self._solver.frontier(int(points))))

    @_quiet
    def next_server_saving(self, max_blocking: float | Decimal = 1.0) -> float:
        """The loss that one more server in κ would save, with the same cap on blocking."""
        log_cap = self._reachable(max_blocking)
        now = _under_cap(self._solver, log_cap)
        then = self._solver.with_one_more(now, log_cap)
        return max(0.0, self._allocation(now).loss - self._allocation(then).loss)

    def __eq__(self, other: object) -> bool:
        return self._key == other._key if isinstance(other, Problem) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key)

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Problem, **{name: getattr(self, name) for name in FIELDS}), ()

    def __repr__(self) -> str:
        def shown(value: Any) -> str:
            if not isinstance(value, tuple | np.ndarray):
                return repr(value).removesuffix(".0")
            rows = digits.shown_rows(len(value), 10)
            items = value if isinstance(value, tuple) else value.tolist()
            return f"[{', '.join('...' if i is None else shown(items[i]) for i in rows)}]"

        fields = {name: getattr(self, name) for name in FIELDS[1:]}
        given = [f"{k}={shown(v)}" for k, v in fields.items() if v is not None and v is not False]
        return f"Problem({shown(self._traffic)}, {', '.join(given)})"

    @property
    def _key(self) -> tuple[Any, ...]:
        values = (getattr(self, name) for name in FIELDS)
        return tuple(v.tobytes() if isinstance(v, np.ndarray) else v for v in values)

    @cached_property
    def _minimums(self) -> Floats:
        if self._min_servers is None:
            return np.zeros_like(self._traffic)
        return np.ceil(self._min_servers) if self._integer else self._min_servers

    @cached_property
    def _solver(self) -> ContinuousSolver | WholeSolver:
        busy = self._traffic > 0
        weights = np.ones(busy.sum()) if self._weights is None else self._weights[busy]
        log_weights = np.log(weights) - np.log(weights.max())
        kappa = max(0.0, self._kappa - self._minimums[~busy].sum())
        groups = Groups(self._traffic[busy], log_weights, self._minimums[busy], kappa)
        return WholeSolver(groups) if self._integer else ContinuousSolver(groups)

    def _check_kappa(self) -> None:
        kappa, busy = self._kappa, np.count_nonzero(self._traffic)
        if kappa > checks.MAX_SIZE * busy:
            raise ValueError(
                f"kappa={kappa:.15g} is past the limit of 1e7 servers in a group: "
                f"it can be at most {checks.MAX_SIZE * busy:,.0f} here"
            )
        if kappa < _MIN_KAPPA:
            raise ValueError(f"kappa must be at least {_MIN_KAPPA:g}, not {kappa:.15g}")
        if self._integer and not kappa.is_integer():
            raise ValueError(f"kappa must be a whole number for whole servers, not {kappa:.15g}")
        if (needed := self._minimums.sum()) > kappa * (1 + 1e-15):
            rounded = " in whole servers" if self._integer else ""
            raise ValueError(
                f"min_servers add up to {needed:.15g}{rounded}, more than kappa={kappa:.15g}"
            )

    def _reachable(self, max_blocking: float | Decimal) -> float:
        """The log of a cap, once it is known that some split meets it."""
        log_cap = checks.log_probability(max_blocking, "max_blocking")
        log_least = float(self._solver.fair.log_b.max())
        slack = log_rounding(log_least) if self._integer else 1e-15 - 1e-12 * log_least
        if log_cap >= log_least - slack or float(max_blocking) >= math.exp(log_least) > 0:
            return log_cap
        groups = self._solver.groups
        invert = whole_servers_at if self._integer else servers_at
        floors = invert(groups.traffic, np.full(groups.traffic.size, log_cap))
        needed = np.maximum(floors, groups.minimums).sum() + self._kappa - groups.kappa
        precision = max(6, len(str(int(needed))) + 1)
        enough = Context(prec=precision, rounding=ROUND_CEILING).create_decimal(float(needed))
        for shown in range(6, 17):  # enough digits to tell the two apart
            asked, least = digits.amount(log_cap, shown), digits.amount(log_least, shown)
            if asked != least:
                break
        raise ValueError(
            f"max_blocking={asked} cannot be met: the least worst blocking "
            f"with κ = {self._kappa:.15g} is β** = {least}. "
            f"That cap needs κ = {float(enough):.15g}."
        )

    def _all_groups(self, splits: Splits) -> tuple[np.ndarray, Floats]:
        """The solver's answer, with the groups that have no traffic put back."""
        servers, log_b = splits
        busy = self._traffic > 0
        if not busy.all():
            servers = np.tile(self._minimums, (*splits.servers.shape[:-1], 1))
            log_b = np.full(servers.shape, -np.inf)
            servers[..., busy], log_b[..., busy] = splits
        return servers.astype(np.int64) if self._integer else servers, log_b

    def _allocation(self, split: Splits) -> Allocation:
        return Allocation(self, *self._all_groups(split))


def _under_cap(solver: ContinuousSolver | WholeSolver, log_cap: float) -> Splits:
    """The Pareto point for a reachable cap. A cap within rounding of an end gives that very end."""
    rounding = 2e-16 - 2e-16 * log_cap
    above_fair = log_cap - solver.fair.log_b.max()
    below_efficient = solver.efficient.log_b.max() - log_cap
    if min(above_fair, below_efficient) > rounding:
        return solver.under_cap(log_cap)
    return solver.efficient if below_efficient <= above_fair else solver.fair
