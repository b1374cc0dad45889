import numpy as np
import pytest

from erlang_widgets.paper import alloc
from tests.reference import exact


def test_levels_the_gains_of_the_busiest_groups_and_leaves_the_rest():
    before = np.array([7.0, 1.0, 2.0])
    run = alloc([5, 20, 50], before, 73, 2)
    kept, middle, large = run.servers
    assert (kept, middle + large) == (7, pytest.approx(73))
    ratio = 20 * exact(20, middle).d_servers / (50 * exact(50, large).d_servers)
    assert float(ratio) == pytest.approx(1, abs=1e-12)
    assert run.newton.traffic.tolist() == [20, 50]
    assert before.tolist() == [7, 1, 2]


def test_the_earlier_of_two_equal_groups_is_free():
    assert alloc([5, 5], [1, 2], 9, 1).servers.tolist() == [9, 2]
