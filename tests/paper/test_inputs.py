import dataclasses

import numpy as np
import pandas as pd
import pytest

from erlang_widgets import paper


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: paper.algorithm_1([], 8, 3), "traffic is empty"),
        (lambda: paper.algorithm_1(5, 8, 3), "traffic must be a sequence"),
        (lambda: paper.algorithm_1([5, -1], 8, 3), r"traffic\[1\] must not be negative, not -1"),
        (lambda: paper.algorithm_1([5, np.nan], 8, 3), r"traffic\[1\] must be a finite"),
        (lambda: paper.algorithm_1([5, "2"], 8, 3), r"traffic\[1\] must be a number"),
        (lambda: paper.algorithm_1({"North": 5, "Bay": 0}, 8, 3), "Bay.*above zero.*Problem"),
        (lambda: paper.algorithm_1([5, 2], 0, 3), "kappa must be above zero"),
        (lambda: paper.algorithm_1([5, 2], 2e7, 3), "kappa .*limit.* in all"),
        (lambda: paper.algorithm_1([5, 2], 8, 0), "n_points must be a whole number"),
        (lambda: paper.algorithm_1([5, 2], 8, 2.5), "n_points must be a whole number"),
        (lambda: paper.algorithm_1([5] * 500, 8, 5000), "past the limit"),
        (lambda: paper.algorithm_1([5, 2], 8, 3, method="log"), "one of 'logarithms'"),
        (lambda: paper.newton_equity([5, 2], 8, start=[1]), "start has 1 entries"),
        (lambda: paper.newton_equity([5, 2], 8, start=[0, 0]), "start must give servers"),
        (lambda: paper.newton_equity([5, 2], 8, start=[9, -1]), r"start\[1\] must not be neg"),
        (lambda: paper.newton_equity([5, 2], 8).log_objective([1, 2, 3]), "the 2 groups"),
        (lambda: paper.alloc([5, 2], [0, 0], 8, 3), "n_free must be a whole number from 1 to 2"),
        (lambda: paper.xerl(10, 2), "write 0.02"),
        (lambda: paper.xerl([10, 5], 0.1), "traffic must be one number"),
        (lambda: paper.derivative_recursion(10, -1), "servers must not be negative"),
        (lambda: paper.derivative_recursion(10, 5e6), "limit is 1,000,000"),
        (lambda: paper.solve_lemma_12([1, 0], [1, 1]), r"w\[1\] must be above zero"),
        (lambda: paper.solve_lemma_12([1, 2], [1]), "w has 2 entries but b has 1"),
        (lambda: paper.solve_lemma_12([1e-320, 1e-320], [1, 2]), "overflows"),
    ],
)
def test_bad_input_names_its_cause(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()


@pytest.mark.parametrize("container", [dict, pd.Series])
def test_named_traffic_keeps_its_order(container):
    named = paper.algorithm_1(container({"Harbour": 5, "North": 50}), 60, 2)
    np.testing.assert_array_equal(named.servers, paper.algorithm_1([5, 50], 60, 2).servers)


def test_a_trace_is_frozen_and_the_callers_array_is_not():
    traffic = np.array([5.0, 50.0])
    run = paper.algorithm_1(traffic, 60, 2)
    traffic[0] = 6
    assert run.traffic[0] == 5
    with pytest.raises(ValueError, match="read-only"):
        run.steps[0].servers[0] = 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        run.delta = 0
