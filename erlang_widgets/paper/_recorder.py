"""Turn what Algorithm 1 does into named steps, so that the algorithm holds no bookkeeping."""

import numpy as np

from .._basics import Floats, Ints, amount, percent
from ._algorithm_run import AlgorithmStep, StepName
from ._equations import log_blocking
from ._newton_run import NewtonRun


class StepRecorder:
    """Remembers the state between steps, and describes each step."""

    def __init__(self, traffic: Floats, log_cap: float) -> None:
        self._traffic = traffic
        self._log_cap = log_cap
        self._fixed = np.zeros(len(traffic), dtype=bool)
        self._points = 0
        self._move_to(np.zeros_like(traffic))

    def start(self, efficient: NewtonRun, log_delta: float) -> AlgorithmStep:
        self._move_to(efficient.servers)
        size = percent(log_delta)
        message = f"Start at x*, with the cap β = {percent(self._log_cap)} and δ = {size}."
        return self._step("start", 2, message)

    def lower_cap(self, log_cap: float) -> AlgorithmStep:
        self._log_cap = float(log_cap)
        return self._step("lower cap", 5, f"Lower the cap by δ, to β = {percent(log_cap)}.")

    def raise_fixed(self, servers: Floats, fixed: Ints) -> AlgorithmStep:
        self._fixed[fixed] = True
        self._move_to(servers)
        message = (
            f"XERL: to meet the cap, give {servers[fixed].sum():.5g} servers to "
            f"{_groups(len(fixed), 'fixed')}."
        )
        return self._step("raise fixed", 8, message)

    def reallocate(self, servers: Floats, newton: NewtonRun) -> AlgorithmStep:
        self._move_to(servers)
        message = (
            f"ALLOC: give the other {newton.kappa:.5g} servers to "
            f"{_groups(len(newton.traffic), 'free')}, so as to lose least."
        )
        return self._step("reallocate", 12, message, newton)

    def check(self, log_worst: float, too_high: bool) -> AlgorithmStep:
        verdict = "is above" if too_high else "meets"
        message = (
            f"The worst blocking of a free group, M = {percent(log_worst)}, {verdict} the cap."
        )
        return self._step("check", 14, message)

    def fix(self, servers: Floats, group: int) -> AlgorithmStep:
        self._fixed[group] = True
        self._move_to(servers)
        message = (
            f"XERL: fix the smallest free group, with {self._traffic[group]:.5g} Erl, "
            f"at {servers[group]:.5g} servers."
        )
        return self._step("fix", 17, message)

    def point(self) -> AlgorithmStep:
        self._points += 1
        log_lost = np.logaddexp.reduce(np.log(self._traffic) + self._log_blocking)
        message = (
            f"Pareto point {self._points}: {amount(log_lost)} Erl lost, "
            f"worst blocking {percent(self._log_cap)}."
        )
        return self._step("point", 20, message)

    def failure(self, line: int, newton: NewtonRun) -> AlgorithmStep:
        if line == 0:
            self._move_to(newton.iterates[0])
        task = "in ALLOC" if line else "for x*" if newton.goal == "efficiency" else "for x**"
        return self._step(
            "failure", line, f"Newton's method {task} failed. {newton.message}", newton
        )

    def _move_to(self, servers: Floats) -> None:
        self._servers = servers.copy()
        self._log_blocking = log_blocking(self._traffic, servers)

    def _step(
        self, name: StepName, line: int, message: str, newton: NewtonRun | None = None
    ) -> AlgorithmStep:
        return AlgorithmStep(
            name=name,
            line=line,
            message=message,
            log_max_blocking=self._log_cap,
            fixed=self._fixed.copy(),
            servers=self._servers,
            log_blocking=self._log_blocking,
            lost_traffic=float(self._traffic @ np.exp(self._log_blocking)),
            points_found=self._points,
            newton=newton,
        )


def _groups(count: int, kind: str) -> str:
    return f"the {kind} group" if count == 1 else f"the {count} {kind} groups"
