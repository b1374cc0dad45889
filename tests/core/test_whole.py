import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

from erlang_widgets import Problem
from erlang_widgets._basics import from_log
from erlang_widgets._solvers._whole import _solver as _whole
from tests.core.checks import check_everything, check_no_move_helps, check_split, tchebycheff
from tests.core.problems import awkward_problem, log_uniform
from tests.reference import recursion


@pytest.fixture(params=["listed", "searched"])
def _either_way(request, monkeypatch):
    """Single points come from the listed frontier if it is small, and else from a search."""
    if request.param == "searched":
        monkeypatch.setattr(_whole, "_CHEAP_MOVES", -math.inf)


def small_problem(seed):
    """These traffics and weights tie often, and exactly: B(1, 2) = B(¼, 1), for example."""
    rng = np.random.default_rng(seed)
    count, kappa = rng.integers(2, 6), int(rng.integers(1, 15))
    traffic = rng.choice([0, 0.25, 0.5, 1, 1, 2, 2, 3, 4, 9], count)
    traffic[0] += 1
    weights = rng.choice([1, 1, 2, 3, 5, 6], count) if seed % 2 else np.ones(count)
    minimums = rng.multinomial(rng.integers(kappa + 1) * (seed % 3 == 0), np.ones(count) / count)
    return Problem(traffic, kappa, integer=True, weights=weights, min_servers=minimums)


def enumerated(problem):
    """The (loss, worst blocking) of every split in exact fractions, and the non-dominated pairs."""
    kappa, traffic = int(problem.kappa), list(map(Fraction, problem.traffic))
    tables = [recursion(a, kappa) if a else [0] * (kappa + 1) for a in traffic]
    costs = [a * int(w) for a, w in zip(traffic, problem.weights, strict=True)]
    minimums, scores = problem.min_servers.astype(int).tolist(), {}
    for gainers in itertools.combinations_with_replacement(
        np.flatnonzero(traffic), kappa - sum(minimums)
    ):
        split = tuple(least + gainers.count(j) for j, least in enumerate(minimums))
        blocking = [table[x] for table, x in zip(tables, split, strict=True)]
        scores[split] = sum(c * b for c, b in zip(costs, blocking, strict=True)), max(blocking)
    front = []
    for loss, worst in sorted(set(scores.values())):
        if not front or worst < front[-1][1]:
            front.append((loss, worst))
    return scores, front


def check_against_enumeration(problem):
    scores, front = enumerated(problem)
    larger, _ = enumerated(problem.replace(kappa=problem.kappa + 1))
    frontier = problem.frontier()
    assert [scores[tuple(row)] for row in frontier.servers.tolist()] == front
    np.testing.assert_allclose(frontier.loss, [float(loss) for loss, _ in front], rtol=1e-12)
    for point, (_, worst) in zip(frontier, front, strict=True):
        for cap in (point.worst_blocking, float(worst), min(1, float(worst) * (1 + 1e-9))):
            np.testing.assert_array_equal(problem.pareto_point(cap).servers, point.servers)
        then = min(loss for loss, blocking in larger.values() if blocking <= worst)
        saving = float(scores[tuple(point.servers)][0] - then)
        assert problem.next_server_saving(float(worst)) == pytest.approx(saving, rel=1e-9)
    for weight in (0.2, 0.5, 0.9) if len(front) > 1 else ():
        least = tchebycheff(frontier, frontier, weight).min()
        assert tchebycheff(frontier, problem.compromise(weight), weight) <= least + 1e-12


@pytest.mark.usefixtures("_either_way")
@pytest.mark.parametrize("seed", range(50))
def test_against_enumeration(seed):
    check_against_enumeration(small_problem(seed))


@pytest.mark.parametrize("seed", range(4))
def test_against_milp(seed):
    rng = np.random.default_rng(seed)
    traffic, weights = log_uniform(rng, 1, 40, 10), rng.uniform(0.5, 2, 10)
    kappa = round(traffic.sum() * rng.uniform(0.9, 1.2))
    problem = Problem(traffic, kappa, integer=True, weights=weights, min_servers=seed % 3)
    # One binary for each group and number of servers: this assumes no convexity.
    blocking = np.array([recursion(a, 70) for a in traffic])
    servers = np.tile(np.arange(71), 10)
    rules = [
        LinearConstraint(np.kron(np.eye(10), np.ones(71)), 1, 1),
        LinearConstraint(servers, kappa, kappa),
    ]
    costs = (blocking * (weights * traffic)[:, None]).ravel()
    found, cap = [], 1.0
    while True:
        allowed = (blocking.ravel() <= cap) & (servers >= seed % 3)
        best = milp(
            1e3 * costs,
            integrality=1,
            bounds=(0, allowed),
            constraints=rules,
            options={"mip_rel_gap": 0},
        )
        if not best.success:
            break
        found.append(servers[best.x > 0.5])
        cap = blocking.ravel()[best.x > 0.5].max() * (1 - 1e-12)
    assert len(found) > 3
    np.testing.assert_array_equal(problem.frontier().servers, found)


# Seed 385 has a chain of near-ties from β* to β**.
@pytest.mark.usefixtures("_either_way")
@pytest.mark.parametrize("seed", [*range(50), 385])
def test_awkward_problems(seed):
    check_everything(awkward_problem(seed, integer=True), np.random.default_rng(seed))


def test_fewer_servers_than_groups():
    (point,) = Problem([1, 9, 4, 2], 3, integer=True).frontier()
    assert point.servers.tolist() == [0, 3, 0, 0]
    assert point.worst_blocking == 1


def test_minimums_round_up():
    problem = Problem([9, 1, 0], 6, integer=True, min_servers=[0, 2.1, 0.5])
    assert problem.max_efficiency().servers.tolist() == [2, 3, 1]
    with pytest.raises(ValueError, match="add up to 4 in whole servers"):
        problem.replace(kappa=3)


def test_a_group_without_traffic_may_take_every_server():
    (point,) = Problem([9, 0], 4, integer=True, min_servers=[0, 4]).frontier()
    assert point.servers.tolist() == [0, 4]


def test_heavy_traffic():
    problem = Problem([1e5, 3e4, 500], 120_000, integer=True)
    frontier = problem.frontier()
    check_split(problem, frontier)
    assert len(frontier) > 400
    for before, point in itertools.pairwise(frontier[200:205]):
        check_no_move_helps(problem, point)
        following = problem.pareto_point(before.worst_blocking * (1 - 1e-10))
        np.testing.assert_array_equal(following.servers, point.servers)


def test_blocking_too_small_for_a_float():
    problem = Problem([10, 3, 1], 2000, integer=True, weights=[1e9, 1, 1])
    assert len(problem.frontier()) > 2
    for point in problem.frontier():
        assert -math.inf < point.log_worst_blocking < -800
        again = problem.pareto_point(from_log(point.log_worst_blocking))
        np.testing.assert_array_equal(again.servers, point.servers)


@pytest.mark.parametrize("seed", range(20))
def test_groups_at_the_cap_would_pass_it_with_one_server_fewer(seed):
    problem = small_problem(seed)
    tables = [recursion(Fraction(a), 15) if a else [0] * 16 for a in problem.traffic]
    for point in problem.frontier():
        pairs = [(t[x], t[max(x - 1, 0)]) for t, x in zip(tables, point.servers, strict=True)]
        worst = max(now for now, _ in pairs)
        assert point.at_cap.tolist() == [now == worst or fewer > worst for now, fewer in pairs]
