import mpmath as mp
import numpy as np
import pytest

from erlang_widgets.core import ConvergenceError
from erlang_widgets.paper import _iteration, newton_efficiency, newton_equity
from tests.reference import exact

METHODS = ["logarithms", "plain", "printed"]
BOTH = [newton_efficiency, newton_equity]
HARD = [([100, 20, 1], 248), ([300, 4], 600), ([10, 1000], 5000), ([0.3, 0.01, 0.1], 0.5)]


def log_gains(traffic, servers):
    pairs = zip(traffic, servers, strict=True)
    return np.array([float(mp.log(-a * exact(a, x).d_servers)) for a, x in pairs])


def log_blockings(traffic, servers):
    return np.array([float(exact(a, x).log_b) for a, x in zip(traffic, servers, strict=True)])


@pytest.mark.parametrize(("traffic", "kappa"), [*HARD, ([1, 100, 60], 120), ([7], 3)])
def test_efficiency_meets_the_optimality_conditions(traffic, kappa):
    servers = newton_efficiency(traffic, kappa).servers
    gains = log_gains(traffic, servers)
    assert servers.sum() == pytest.approx(kappa, rel=1e-13)
    assert servers.min() >= 0
    assert gains.max() - gains[servers > 0].min() < 1e-10


@pytest.mark.parametrize(("traffic", "kappa"), [*HARD, ([1e6, 3], 10), ([7], 3)])
def test_equity_levels_the_blocking(traffic, kappa):
    servers = newton_equity(traffic, kappa).servers
    logs = log_blockings(traffic, servers)
    assert servers.sum() == pytest.approx(kappa, rel=1e-13)
    np.testing.assert_allclose(logs, logs[0], rtol=1e-11)


@pytest.mark.parametrize("method", ["plain", "printed"])
@pytest.mark.parametrize("newton", BOTH)
def test_first_step_is_the_papers_dense_newton_step(newton, method):
    a = np.array([50.0, 20.0, 5.0])
    x = 80 * a / a.sum()
    b, b1, b2 = np.array([exact(*pair)[1:4] for pair in zip(a, x, strict=True)], dtype=float).T
    value, slope = (a * b1, a * b2) if newton is newton_efficiency else (b, b1)
    y = np.linalg.solve(np.diag(slope[:2]) + slope[2], value[2] - value[:2])
    run = newton(a, 80, method=method)
    np.testing.assert_allclose(run.iterates[:2], [x, x + np.append(y, -y.sum())], rtol=1e-11)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("newton", BOTH)
def test_convergence_is_quadratic_on_an_easy_problem(newton, method):
    run = newton([20, 5, 50], 80, start=[23, 7, 50], method=method)
    assert run.converged
    assert run.residual[-1] < 1e-12
    assert np.all(run.error[1:] <= run.error[:-1] ** 2 + 1e-12)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("newton", BOTH)
def test_observed_order_is_two_from_the_papers_start(newton, method):
    order = newton([20, 5, 50], 80, method=method).order
    assert order[np.isfinite(order)][-1] == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize("newton", BOTH)
@pytest.mark.parametrize("start", [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1], [0, 3, 1]])
@pytest.mark.parametrize("kappa", [5, 120, 248, 3000])
def test_logarithms_converge_from_any_start(newton, start, kappa):
    run = newton([100, 20, 1], kappa, start=start)
    np.testing.assert_allclose(run.iterates[0], kappa * np.array(start) / sum(start))
    np.testing.assert_allclose(run.iterates.sum(axis=1), kappa)
    np.testing.assert_allclose(run.servers, newton([100, 20, 1], kappa).servers, atol=1e-9)
    assert not run.dropped[0].any()


def test_printed_rule_drops_the_smallest_group_and_restarts():
    run = newton_efficiency([1, 100, 60], 120, method="printed")
    outside = run.events.index("outside")
    assert run.iterates[outside, 0] < 0
    assert np.isnan([run.residual[outside], run.lost_traffic[outside]]).all()
    assert run.events[outside + 1] == "restart"
    np.testing.assert_allclose(run.iterates[outside + 1], [0, 75, 45])
    assert run.dropped[-1].tolist() == [True, False, False]
    assert run.converged


def test_erratum_cancellation_starves_a_group_that_needs_servers():
    # Rounding decides the printed run's fate, so try neighbouring totals.
    totals = 248 + 1e-12 * np.arange(12)
    runs = [newton_efficiency([100, 20, 1], kappa, method="printed") for kappa in totals]
    starved = [run for run in runs if run.servers[2] == 0]
    assert {run.outcome for run in starved} == {"wrong point"}
    cured = newton_efficiency([100, 20, 1], 248, method="plain")
    np.testing.assert_allclose(cured.servers, [176.859, 57.814, 13.327], atol=5e-4)
    assert cured.n_steps == pytest.approx(26, abs=1)


def test_erratum_printed_iteration_stops_at_once_on_a_wrong_point():
    run = newton_efficiency([300, 4], 600, method="printed")
    assert (run.outcome, run.n_steps, run.converged) == ("wrong point", 1, False)
    assert run.residual[-1] > 100
    assert "wrong point" in run.message


def test_erratum_an_overshoot_drops_a_group_for_good():
    printed, plain = (
        newton_efficiency([50, 20, 5], 80, start=[1, 1, 1], method=method)
        for method in ("printed", "plain")
    )
    assert (printed.outcome, printed.servers[2]) == ("wrong point", 0)
    assert plain.dropped.any()
    assert np.ptp(log_gains([50, 20, 5], plain.servers)) < 1e-10
    assert plain.servers[2] == pytest.approx(5.28, abs=0.005)


def test_erratum_plain_newton_crawls():
    plain = newton_efficiency([310, 4], 621, method="plain")
    assert plain.converged
    assert plain.n_steps == pytest.approx(88, abs=2)
    assert plain.order[20] == pytest.approx(1, abs=0.1)
    assert newton_efficiency([310, 4], 621).n_steps <= 6


@pytest.mark.parametrize(
    ("newton", "traffic", "kappa", "options", "outcome"),
    [
        (newton_efficiency, [1000, 10], 5000, {"method": "printed"}, "broke down"),
        (newton_equity, [1000, 10], 5000, {"method": "plain"}, "broke down"),
        (newton_efficiency, [1000, 4], 2000, {"method": "plain"}, "step limit"),
        (newton_efficiency, [50, 20, 5], 80, {"method": "plain", "start": [1, 1, 6]}, "step limit"),
        (newton_equity, [50, 5], 10, {"method": "printed", "start": [0, 1]}, "left the simplex"),
    ],
)
def test_failures_are_named(newton, traffic, kappa, options, outcome):
    run = newton(traffic, kappa, **options)
    assert (run.outcome, run.converged) == (outcome, False)
    np.testing.assert_allclose(run.solution, newton(traffic, kappa).servers)


def test_the_default_raises_if_it_cannot_converge(monkeypatch):
    monkeypatch.setattr(_iteration, "MAX_STEPS", 1)
    with pytest.raises(ConvergenceError, match="step limit"):
        newton_efficiency([50, 20, 5], 80)


def test_readings_of_an_iterate():
    traffic = [20, 5, 50]
    efficient, fair = (newton(traffic, 80, start=[30, 10, 40]) for newton in BOTH)
    gains, logs = log_gains(traffic, [30, 10, 40]), log_blockings(traffic, [30, 10, 40])
    lost = np.exp(logs) @ traffic
    np.testing.assert_allclose(efficient.gain[0], np.exp(gains))
    np.testing.assert_allclose(efficient.blocking[0], np.exp(logs))
    assert efficient.lost_traffic[0] == pytest.approx(lost)
    assert efficient.residual[0] == pytest.approx(np.ptp(gains))
    assert fair.residual[0] == pytest.approx(np.ptp(logs))
    grid = [[[30, 10, 40], [50, -10, 40]]]
    np.testing.assert_allclose(efficient.log_objective(grid), [[np.log(lost), np.nan]])
    np.testing.assert_allclose(fair.log_objective(grid), [[logs.max(), np.nan]])
