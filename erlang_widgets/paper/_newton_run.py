"""The trace of a Newton iteration, and what can be read from it."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import logsumexp

from .._basics import Bools, Floats
from . import _inputs
from ._equations import Goal, imbalance, log_blocking, log_values
from ._iteration import Event, Method, Outcome
from ._trace import Trace

_MESSAGES: dict[Outcome, str] = {
    "converged": "Converged after {steps}.",
    "wrong point": "Stopped after {steps} on a wrong point, {error:.3g} servers from the solution.",
    "left the simplex": "Left the simplex after {steps}: a group has negative servers.",
    "broke down": "Broke down after {steps}: the next step is beyond the range of a float.",
    "step limit": "Gave up after {steps}, still {error:.3g} servers from the solution.",
}


@dataclass(frozen=True, eq=False)
class NewtonRun(Trace):
    """Every iterate on the way to x* or x**.

    Arrays have a row for each iterate, the start first, and a column for each group in the
    caller's order. Blocking, gain and residual are NaN where negative servers leave them undefined.

    Attributes:
        goal: "efficiency" or "equity".
        method: "logarithms", "plain" or "printed".
        traffic: Offered traffic of each group, in erlangs.
        kappa: Total servers.
        outcome: "converged", "wrong point", "left the simplex", "broke down" or "step limit".
        iterates: The servers of each group.
        events: How each iterate came about: "start", "step", "outside" (a step out of the
            simplex) or "restart" (§3.4.2 starting again with one group fewer).
        solution: The true x* or x**, whether or not this run reached it.
    """

    goal: Goal
    method: Method
    traffic: Floats
    kappa: float
    outcome: Outcome
    iterates: Floats = field(repr=False)
    events: tuple[Event, ...] = field(repr=False)
    solution: Floats

    @property
    def converged(self) -> bool:
        """Whether the run ended on the solution."""
        return self.outcome == "converged"

    @property
    def message(self) -> str:
        """How the run ended, in a sentence."""
        steps = f"{self.n_steps} step{'' if self.n_steps == 1 else 's'}"
        return _MESSAGES[self.outcome].format(steps=steps, error=self.error[-1])

    @property
    def n_steps(self) -> int:
        """The Newton steps taken, counting the last, which only confirms that nothing moves."""
        return sum(event in ("step", "outside") for event in self.events)

    @property
    def servers(self) -> Floats:
        """The last iterate. It is the answer only if `converged`."""
        return self.iterates[-1]

    @property
    def dropped(self) -> Bools:
        """Which groups are held at zero servers. A zero in the start is not a drop."""
        dropped = self.iterates == 0
        dropped[0] = False
        return dropped

    @property
    def log_blocking(self) -> Floats:
        """ln B of each group, finite where B is too small for a float."""
        return log_blocking(self.traffic, self.iterates)

    @property
    def blocking(self) -> Floats:
        """B of each group."""
        return np.exp(self.log_blocking)

    @property
    def lost_traffic(self) -> Floats:
        """The total lost traffic f₁, in erlangs."""
        return self.blocking @ self.traffic

    @property
    def gain(self) -> Floats:
        """The marginal gain −a·B′ of each group, in erlangs per server."""
        return np.exp(self._log_values("efficiency"))

    @property
    def residual(self) -> Floats:
        """How unequal the groups are: ln(largest / smallest) of their gains, or of their blocking.

        A group with no servers may have a smaller gain than the rest, so it cannot be the smallest.
        Unlike the paper's Φ and Ψ, this is not small merely because blocking is.
        """
        return np.array(list(map(imbalance, self._log_values(self.goal), self.iterates)))

    @property
    def error(self) -> Floats:
        """The largest difference from the solution, in servers."""
        return np.max(np.abs(self.iterates - self.solution), axis=1)

    @property
    def order(self) -> Floats:
        """The observed order of convergence, ln(eₖ/eₖ₋₁) / ln(eₖ₋₁/eₖ₋₂) for the errors e.

        It is NaN unless the error fell in both steps and is still above rounding noise. With
        three or more groups it wobbles about the true order as the error changes direction.
        """
        error = self.error
        order = np.full(len(error), np.nan)
        for k in range(2, len(error)):
            oldest, older, last = error[k - 2 : k + 1]
            stepped = self.events[k - 1] == self.events[k] == "step"
            if stepped and oldest > older > last > 1e-12 * self.kappa:
                order[k] = np.log(last / older) / np.log(older / oldest)
        return order

    def log_objective(self, servers: ArrayLike) -> Floats:
        """Return the logarithm of what this run minimises, at any splits, to draw contours.

        That is the lost traffic for efficiency and the worst blocking for equity. The last axis of
        `servers` runs over the groups. A split with negative servers gives NaN.
        """
        log_b = log_blocking(self.traffic, _inputs.splits(servers, len(self.traffic)))
        if self.goal == "equity":
            return np.max(log_b, axis=-1)
        return logsumexp(log_b + np.log(self.traffic), axis=-1)

    def _log_values(self, goal: Goal) -> Floats:
        a, x = np.broadcast_arrays(self.traffic, np.maximum(self.iterates, 0))
        values = log_values(goal, a.ravel(), x.ravel())[0].reshape(x.shape)
        return np.where(self.iterates >= 0, values, np.nan)
