"""Errors against mpmath. `python -m tests.core.accuracy` prints the figures of docs/method.md."""

import numpy as np

import erlang_widgets as ew
from tests.core.checks import exact_terms, servers_error
from tests.core.problems import log_uniform, ordinary_problem
from tests.reference import exact

BANDS = [(1e-6, 0.1), (0.1, 100), (100, 1e4), (1e4, 1e6)]


def erlang_errors(low, high, count):
    """The largest relative error of each function, from deep overload to ample capacity."""
    rng = np.random.default_rng(0)
    a = log_uniform(rng, low, high, count)
    near = np.abs(a + rng.uniform(-14, 30, count) * np.sqrt(a))
    choices = [near, near, a * log_uniform(rng, 1e-3, 5, count), log_uniform(rng, 1e-6, 200, count)]
    x = np.choose(np.arange(count) % 4, choices)
    x[::7] = np.rint(x[::7])
    a[:2] = low, high
    rights = [exact(*pair) for pair in zip(a, x, strict=True)]

    def error(field, *results):
        right = np.array([float(getattr(one, field)) for one in rights])
        scale = np.maximum(np.abs(right), 1e-300)  # smaller floats have fewer digits
        return (np.abs(np.array(results) - right) / scale).max()

    b = ew.erlang_b_derivatives(a, x)
    return {
        "B": error("value", ew.erlang_b(a, x), b.value, ew.lost_traffic(a, x) / a),
        "ln B": error("log_b", ew.log_erlang_b(a, x)),
        "B′": error("d_servers", b.d_servers),
        "B″": error("d2_servers", b.d2_servers),
        "∂B/∂a": error("d_traffic", b.d_traffic),
        "carried": error("carried", ew.carried_traffic(a, x)),
    }


def allocation_error(seed, constrained):
    """The largest error in servers, over κ: of both ends, the compromise and one inner point."""
    problem = ordinary_problem(seed, constrained=constrained)
    frontier = problem.frontier(30)
    inner, middle = frontier[(1 + seed % 28) % len(frontier)], problem.compromise()
    cases = [(problem.max_efficiency(), 0.0), (problem.max_equity(), None)]
    cases += [(point, point.log_worst_blocking) for point in (inner, middle)]
    return max(servers_error(problem, *case, exact_terms) for case in cases) / problem.kappa


if __name__ == "__main__":
    for band in BANDS:
        errors = erlang_errors(*band, 1000).items()
        print("{:g} to {:g} Erl:".format(*band), *(f" {name} {e:.1e}" for name, e in errors))
    for constrained, label in enumerate(["plain", "with weights and minimums"]):
        worst = max(allocation_error(seed, constrained) for seed in range(100))
        print(f"servers over κ, 100 problems, {label}: {worst:.1e}")
