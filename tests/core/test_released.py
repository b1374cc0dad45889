"""`released.pickle` was written by the code at commit 6a42655."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import erlang_widgets as ew

TRAFFIC = {"North": 50, "Centre": 20, "Harbour": 5}


@pytest.fixture
def stored():
    return pickle.loads(Path(__file__).with_name("released.pickle").read_bytes())


def test_problems_and_results_open_whole(stored):
    entries = {"weights": [1, 1, 2], "min_servers": 1, "current_servers": [52, 20, 8]}
    problem = ew.Problem(TRAFFIC, 80, integer=True, **entries)
    assert stored["problem"] == problem
    now = {
        "split": problem.compromise(),
        "whole": problem.frontier(),
        "curve": problem.replace(integer=False).frontier(5),
    }
    for name, result in now.items():
        for measure in ("servers", "blocking", "loss", "worst_blocking", "at_cap", "moves"):
            np.testing.assert_allclose(getattr(stored[name], measure), getattr(result, measure))
        assert repr(stored[name]) == repr(result)


def test_the_other_classes_and_functions_open(stored):
    assert stored["derivatives"] == pytest.approx(ew.erlang_b_derivatives(10, 12))
    assert stored["simulation"].blocking == stored["simulation"].running_blocking[-1]
    assert type(stored["no_answer"]) is ew.ConvergenceError
    assert type(stored["table_error"]) is ew.TableError
    assert type(stored["run"]) is ew.paper.NewtonRun
    names = ["erlang_b", "servers_needed", "simulate_blocking", "read_problem", "plan_csv"]
    assert stored["functions"] == [getattr(ew, name) for name in names]
