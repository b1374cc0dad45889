import mpmath as mp
import numpy as np
import pytest

from erlang_widgets.paper import xerl
from tests.reference import exact


@pytest.mark.parametrize("traffic", [1e-6, 0.5, 10, 1e4, 1e7])
@pytest.mark.parametrize("blocking", [1 - 1e-9, 0.5, 0.01, 1e-300])
def test_servers_meet_the_blocking(traffic, blocking):
    log_b = exact(traffic, xerl(traffic, blocking).servers).log_b
    assert float(log_b / mp.log(blocking)) == pytest.approx(1, abs=1e-10)


def test_certain_blocking_needs_no_servers():
    assert xerl(10, 1).servers == 0


def test_trace_overshoots_once_and_descends_to_the_published_value():
    run = xerl(10, 0.01)
    assert run.iterates[0] < run.servers == run.iterates[-1] == pytest.approx(17.44497, abs=5e-6)
    assert np.all(np.diff(run.iterates[1:]) < 1e-12)
    assert run.log_blocking[1] == pytest.approx(float(exact(10, run.iterates[1]).log_b))
