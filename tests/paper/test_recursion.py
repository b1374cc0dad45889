import numpy as np
import pytest

from erlang_widgets.paper import derivative_recursion
from tests.reference import exact


def assert_exact(run, row, traffic):
    right = exact(traffic, run.servers[row])
    found = run.blocking[row], run.d_servers[row], run.d2_servers[row]
    expected = [float(v) for v in (right.value, right.d_servers, right.d2_servers)]
    np.testing.assert_allclose(found, expected, rtol=1e-11)


@pytest.mark.parametrize("reduced", [False, True])
@pytest.mark.parametrize(
    ("traffic", "servers"),
    [(10, 0), (3, 0.4), (0.5, 5), (1e-6, 3.2), (10, 12.5), (1000, 10), (400, 400), (2000, 2300.25)],
)
def test_ends_on_the_exact_values(traffic, servers, reduced):
    run = derivative_recursion(traffic, servers, reduced=reduced)
    assert run.servers[-1] == servers
    assert_exact(run, -1, traffic)


def test_every_row_from_the_fractional_part_is_exact():
    run = derivative_recursion(3, 4.5)
    assert run.servers.tolist() == [0.5, 1.5, 2.5, 3.5, 4.5]
    for row in range(5):
        assert_exact(run, row, 3)


def test_reduced_start_takes_about_ten_root_traffic_steps():
    run = derivative_recursion(1e6, 1e6, reduced=True)
    assert len(run.servers) < 10_000
    assert_exact(run, -1, 1e6)


def test_underflow_gives_zero_where_the_inverse_would_overflow():
    run = derivative_recursion(1, 400)
    assert run.blocking[-1] == run.d_servers[-1] == run.d2_servers[-1] == 0
