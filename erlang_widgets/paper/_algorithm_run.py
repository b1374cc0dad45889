"""The trace of Algorithm 1."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from .._basics import Bools, Floats
from ._iteration import Outcome
from ._newton_run import NewtonRun
from ._trace import Trace

StepName = Literal[
    "start", "lower cap", "raise fixed", "reallocate", "check", "fix", "point", "failure"
]


@dataclass(frozen=True, eq=False)
class AlgorithmStep(Trace):
    """The state just after one step. Arrays have an entry for each group, in the caller's order.

    Attributes:
        name: "start", "lower cap", "raise fixed", "reallocate", "check", "fix", "point" or
            "failure".
        line: Its line in Algorithm 1: 2, 5, 8, 12, 14, 17 or 20. A failure is at line 12, or at 0
            if an end was not found.
        message: What happened, in a sentence.
        log_max_blocking: ln β, the logarithm of the current cap.
        fixed: Which groups are held at the cap.
        servers: The paper's X. After "raise fixed" and "fix" it adds up to more than κ, until
            "reallocate" takes the excess from the free groups.
        log_blocking: ln B of each group.
        lost_traffic: The total lost traffic, in erlangs.
        points_found: How many rows of the run's `servers` are known by now.
        newton: For "reallocate" and "failure", the iteration, over the free groups alone.
    """

    name: StepName
    line: int
    message: str
    log_max_blocking: float = field(repr=False)
    fixed: Bools = field(repr=False)
    servers: Floats = field(repr=False)
    log_blocking: Floats = field(repr=False)
    lost_traffic: float = field(repr=False)
    points_found: int = field(repr=False)
    newton: NewtonRun | None = field(repr=False)

    @property
    def max_blocking(self) -> float:
        """The current cap β."""
        return float(np.exp(self.log_max_blocking))

    @property
    def blocking(self) -> Floats:
        """B of each group."""
        return np.exp(self.log_blocking)


@dataclass(frozen=True, eq=False)
class AlgorithmRun(Trace):
    """The inner Pareto points, from next to x* to next to x**, and every step that found them.

    Attributes:
        traffic: Offered traffic of each group, in erlangs.
        kappa: Total servers.
        max_efficiency: The Newton run for x*.
        max_equity: The Newton run for x**.
        log_beta_star: ln β*. This and the next two are right even if a Newton run failed.
        log_beta_star_star: ln β**.
        delta: The step δ = (β* − β**)/(N_p + 1).
        steps: Each step in turn.
    """

    traffic: Floats
    kappa: float
    max_efficiency: NewtonRun = field(repr=False)
    max_equity: NewtonRun = field(repr=False)
    log_beta_star: float
    log_beta_star_star: float
    delta: float
    steps: tuple[AlgorithmStep, ...] = field(repr=False)

    @property
    def outcome(self) -> Outcome:
        """How it ended: "converged", or the outcome of the Newton run that stopped it."""
        failed = self.steps[-1].newton
        return "converged" if failed is None else failed.outcome

    @property
    def beta_star(self) -> float:
        """β*, the worst blocking at x*."""
        return float(np.exp(self.log_beta_star))

    @property
    def beta_star_star(self) -> float:
        """β**, the blocking of every group at x**."""
        return float(np.exp(self.log_beta_star_star))

    @property
    def servers(self) -> Floats:
        """The servers, with a row for each point and a column for each group."""
        return np.reshape([point.servers for point in self._points], (-1, len(self.traffic)))

    @property
    def blocking(self) -> Floats:
        """B, with a row for each point and a column for each group."""
        return np.reshape([point.blocking for point in self._points], (-1, len(self.traffic)))

    @property
    def lost_traffic(self) -> Floats:
        """f₁ of each point, in erlangs."""
        return np.array([point.lost_traffic for point in self._points])

    @property
    def log_worst_blocking(self) -> Floats:
        """ln f₂ of each point, finite where the blocking is too small for a float."""
        return np.array([point.log_blocking.max() for point in self._points])

    @property
    def worst_blocking(self) -> Floats:
        """f₂ of each point."""
        return np.exp(self.log_worst_blocking)

    @property
    def _points(self) -> list[AlgorithmStep]:
        return [step for step in self.steps if step.name == "point"]
