"""What must hold for the answers to any problem, checked without the solvers."""

import mpmath as mp
import numpy as np

from erlang_widgets._basics import from_log
from erlang_widgets._erlang import log_terms
from erlang_widgets.core import log_erlang_b
from tests.reference import exact


def weights_and_minimums(problem):
    ones = np.ones_like(problem.traffic)
    weights = ones if problem.weights is None else problem.weights
    return weights, 0 * ones if problem.min_servers is None else problem.min_servers


def exact_terms(a, x):
    """ln B and the log of the marginal gain, each with its rate of fall, from mpmath."""
    b = exact(a, x)
    return b.log_b, -b.d_servers / b.value, mp.log(-a * b.d_servers), -b.d2_servers / b.d_servers


def float_terms(a, x):
    log_b, mean, _, log_gain, decay = log_terms(np.array([a]), np.array([x]))
    return [mp.mpf(term[0]) for term in (log_b, mean, log_gain, decay)]


def servers_error(problem, split, log_cap, terms):
    """How far the servers are from meeting the optimality conditions, to first order.

    Under a cap, each group is on its floor or shares one marginal gain with the other free groups.
    With `log_cap=None`, each is on its minimum or shares one blocking. Both optima are unique.
    """
    weights, minimums = weights_and_minimums(problem)
    with mp.workdps(40):
        spare, lines = mp.mpf(problem.kappa), []
        for a, x, w, least in zip(problem.traffic, split.servers, weights, minimums, strict=True):
            a, x, floor = float(a), float(x), mp.mpf(float(least))
            if a:
                log_b, mean, level, decay = terms(a, x)
                if log_cap is None:
                    level, decay = log_b, mean
                else:
                    level += mp.log(float(w))
                    floor = max(floor, x + (log_b - float(log_cap)) / mean)
                lines.append((level + decay * (x - floor), decay, x - floor))
            spare -= floor
        free = sorted(lines, reverse=True)
        while True:
            shared = (sum(top / d for top, d, _ in free) - spare) / sum(1 / d for _, d, _ in free)
            if len(free) == 1 or free[-1][0] >= shared:
                break
            free.pop()
        errors = [abs(max(top - shared, 0) / d - above) for top, d, above in lines]
        return float(max(-spare, *errors))


def check_no_move_helps(problem, split):
    """No whole server can move, within the minimums and the worst blocking, and save any loss."""
    busy = (problem.traffic > 0) & (split.servers < 1e7)
    weights, minimums = (values[busy] for values in weights_and_minimums(problem))
    a, x = problem.traffic[busy], split.servers[busy]
    fewer, now, more = log_erlang_b(a, np.maximum(x + np.array([[-1], [0], [1]]), 0))
    able = (x > minimums) & (fewer <= split.log_worst_blocking)
    if able.any():
        gains = np.log(weights * a * -np.expm1(more - now)) + now
        costs = np.log(weights * a * -np.expm1(now - fewer), where=able, out=fewer * 0) + fewer
        assert gains.max() <= costs[able].min() + 1e-9 * (1 + abs(gains.max()))


def tchebycheff(frontier, split, weight):
    def scaled(name):
        log = getattr(frontier, name)
        least = np.exp(log.min() - log.max())
        return (np.exp(getattr(split, name) - log.max()) - least) / (1 - least)

    return np.maximum((1 - weight) * scaled("log_loss"), weight * scaled("log_worst_blocking"))


def check_split(problem, split):
    """A split, or a frontier of them, keeps to κ and the minimums and states its own blocking."""
    busy = problem.traffic > 0
    _, minimums = weights_and_minimums(problem)
    servers, log_b = split.servers, split.log_blocking
    np.testing.assert_allclose(servers.sum(axis=-1), problem.kappa, rtol=1e-12)
    assert (servers >= minimums).all()
    assert (servers[..., ~busy] == minimums[~busy]).all()
    assert np.isfinite([split.loss, split.log_loss, split.log_worst_blocking]).all()
    if servers.max() <= 1e7:
        right = log_erlang_b(problem.traffic, servers)
        np.testing.assert_allclose(log_b, right, rtol=1e-11, atol=1e-12)


def check_everything(problem, rng):
    try:
        frontier = problem.frontier(20)
        all_servers = frontier.servers  # A long whole frontier is laid out only now.
    except ValueError as error:
        if "past the limit" not in str(error):
            raise
        check_split(problem, problem.compromise())
        return
    first, last = problem.max_efficiency(), problem.max_equity()
    check_split(problem, frontier)
    np.testing.assert_array_equal(all_servers[[0, -1]], [first.servers, last.servers])
    worst, loss = frontier.log_worst_blocking, frontier.log_loss
    assert (np.diff(worst) <= (0 if problem.integer else 1e-14 - 1e-12 * worst[1:])).all()
    assert (np.diff(loss) >= -1e-11 * (1 + np.abs(loss[1:]))).all()
    assert frontier.at_cap.any(axis=1).all()
    if not problem.integer:
        assert servers_error(problem, last, None, float_terms) <= 1e-10 * problem.kappa
    assert "nan" not in repr(frontier) + repr(first)

    # A cap next to 1 is only good to 1e-16, which in deep overload is worth 1e-16·a servers.
    slack = 0 if problem.integer else 1e-8 * problem.kappa + 1e-15 * (problem.traffic + 1).sum()
    for index in {0, len(frontier) - 1, *rng.integers(len(frontier), size=2)}:
        point = problem.pareto_point(from_log(worst[index]))
        np.testing.assert_allclose(point.servers, frontier.servers[index], rtol=0, atol=slack)
        if problem.integer:
            check_no_move_helps(problem, point)
        else:
            assert servers_error(problem, point, worst[index], float_terms) <= 10 * slack
    for end in (worst[0], worst[-1]):
        cap = from_log(min(0.0, end * (1 + rng.integers(-20, 20) * 1e-16)))
        check_split(problem, problem.pareto_point(cap))
    saving = problem.next_server_saving(from_log(rng.choice(worst)))
    assert 0 <= saving <= 1.0001 * weights_and_minimums(problem)[0].max()

    weight = rng.choice([0.5, 0.5, rng.random(), 1e-9, 1 - 1e-9])
    middle = problem.compromise(weight)
    check_split(problem, middle)
    assert worst[-1] * (1 + 1e-11) <= middle.log_worst_blocking <= worst[0] * (1 - 1e-11)
    if problem.integer:
        assert (frontier.servers == middle.servers).all(axis=1).any()
    if loss[-1] - loss[0] > 1e-5 * (1 - worst[-1]) and worst[0] - worst[-1] > 1e-5:
        best = tchebycheff(frontier, frontier, weight).min()
        assert tchebycheff(frontier, middle, weight) <= best + 1e-6
