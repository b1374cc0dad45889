"""Seeded problems under every model: small ones against enumeration, awkward ones by their shape.

python -m tests.models.sweep [problems of each sort for each model]
"""

import functools
import sys
import warnings

import numpy as np

from erlang_widgets._basics import from_log
from tests.core.enumeration import check_against_enumeration, constrained_problem
from tests.core.problems import awkward_problem
from tests.models.accuracy import parameter_for
from tests.models.reference import FIGURES, HOLDING, model_of, mp

_FEW = {  # so that groups often tie
    "retries": [0, 0.5, 0.5, 0.95],
    "bursty": [0.5, 1, 2.5, 2.5],
    "engset": [1, 1, 2, 5, 40],  # more than the traffic
    "erlang-a": [0, 0.25, 1, 1, 4, 64],
    "erlang-c": [0, 0.125, 0.125, 2],
    "varying": [(1, 1, 1), (0, 0, 3), (1, 2, 9), (9, 2, 1), (0, 1, 1)],
}


@functools.cache
def _exact_blocking(key, a, x, parameter):
    if key == "erlang-a" and not parameter:
        key, parameter = "bursty", 1
    return FIGURES[key](a, x, parameter)["blocking"] if a else mp.zero


def check_small(key, seed):
    """The number of Pareto points, once every answer has matched enumeration."""
    rng, plain = np.random.default_rng([seed, 1]), constrained_problem(seed)
    traffic = (plain.traffic / (2 if key == "erlang-c" else 1)).tolist()
    parameters = [_FEW[key][i] for i in rng.integers(len(_FEW[key]), size=len(traffic))]
    if key == "engset":
        parameters = [int(a) + more for a, more in zip(traffic, parameters, strict=True)]
    problem = plain.replace(traffic=traffic, model=model_of(key, parameters, plain.holding_time))
    servers = range(int(problem.kappa) + 2 * problem.block_size + 1)
    tables = [
        [_exact_blocking(key, a, x, parameter) for x in servers]
        for a, parameter in zip(traffic, parameters, strict=True)
    ]
    least = [int(a) + 1 if a and key == "erlang-c" else 0 for a in traffic]
    return check_against_enumeration(problem, tables, least, rounding=1e-12)


def awkward(key, seed):
    rng, plain = np.random.default_rng([seed, 2]), awkward_problem(seed, integer=True)
    scale = min(1, 1e5 / plain.traffic.max())
    traffic, kappa = plain.traffic * scale, np.ceil(min(plain.kappa * scale, 1e6))
    floors = 0 * traffic if plain.min_servers is None else plain.min_servers
    floors = np.floor(floors * kappa / plain.kappa)
    if key == "erlang-c":
        kappa = max(kappa, np.maximum(floors, np.floor(traffic) + 2).sum())
    if rng.random() < 0.5:
        model = model_of(key, parameter_for(key, rng, traffic.max()))
    else:
        each = [parameter_for(key, rng, a) for a in traffic]
        model = model_of(key, each, [HOLDING] * len(each))
    return plain.replace(
        traffic=traffic, kappa=kappa, min_servers=floors, model=model, holding_time=HOLDING
    )


def check_awkward(key, seed):
    problem = awkward(key, seed)
    frontier = problem.frontier()
    worst, loss = frontier.log_worst_blocking, frontier.log_loss
    assert (worst[1:] < worst[:-1]).all()
    assert (np.diff(loss) >= -1e-11 * (1 + np.abs(loss[1:]))).all()
    for index in {0, len(frontier) // 2, len(frontier) - 1}:
        point = frontier[index]
        assert point.servers.sum() == problem.kappa
        assert "nan" not in repr(point)
        _check_no_move_helps(problem, point)
        if worst[index] > -np.inf:
            capped = problem.pareto_point(from_log(worst[index]))
            np.testing.assert_array_equal(capped.servers, point.servers)
    assert worst[-1] <= problem.compromise().log_worst_blocking * (1 - 1e-11)
    ends = problem.budget([problem.kappa]).to_numpy()[0]
    np.testing.assert_allclose(ends, np.exp([loss[0], worst[-1]]), rtol=1e-9, atol=1e-300)
    if worst[-1] > -np.inf:
        assert problem.kappa_needed(from_log(worst[-1])) <= problem.kappa


def _check_no_move_helps(problem, point):
    """No server can move, within the minimums and the worst blocking, and save any loss."""
    model, a, x = problem.model, problem.traffic, point.servers
    near = np.maximum(x + np.array([[-1], [0], [1]]), 0)
    logs = model.log_blocking(a, near, HOLDING)
    least = np.maximum(problem.min_servers, model.servers_needed(a, 1, HOLDING))
    able = (x > least) & (logs[0] <= point.log_worst_blocking)
    if able.any() and point.log_loss > -np.inf:
        with np.errstate(all="ignore"):
            costs = np.log(a * (1 if problem.weights is None else problem.weights))
            fewer, now, more = np.exp(np.minimum(logs + costs - point.log_loss, 700))
        assert (now - more).max() <= (fewer - now)[able].min() + 1e-13 * (1 - logs[1].max())


if __name__ == "__main__":
    warnings.simplefilter("error")
    count, failures = int(sys.argv[1]) if sys.argv[1:] else 1000, 0
    for key in FIGURES:
        for seed in range(count):
            for check in (check_small, check_awkward):
                try:
                    check(key, seed)
                except Exception as error:
                    failures += 1
                    print(f"{check.__name__}({key!r}, {seed}): {error!r:.200}", flush=True)
    print(f"{failures} of {2 * count * len(FIGURES):,} problems failed")
    sys.exit(failures > 0)
