"""A ban is judged by what runs: honest work passes under any name, and a shortcut never does."""

import gc

import numpy as np
import pytest

import erlang_widgets as ew
from erlang_widgets.classroom import Sheet, WrongAnswer
from erlang_widgets.classroom._bank import SHEETS

SHEET_OF = {name: sheet for sheet, bank in SHEETS.items() for name in bank}
ARGUMENTS = {
    "next_blocking": "a, x, b",
    "pool_size": "rate, ms, target",
    "refined_slope": "a, x, h",
    "pool_gain": "a, x",
    "lemma_12": "w, b",
    "fair_step": "a, x",
    "hold": "a, kappa, beta, n",
    "capped_split": "a, kappa, beta",
}
STEP = "a * b / (x + 1 + a * b)"
SIGMA = "(b - np.sum(b / w) / (1 + np.sum(1 / w))) / w"
LOAD = "rate * ms / 1000"


def check(name, cell, result):
    """Run a student's `cell`, and check the function that returns `result`."""
    answers = {"ew": ew, "np": np}
    exec(f"{cell}\ndef {name}({ARGUMENTS[name]}): return {result}", answers)
    Sheet(SHEET_OF[name], answers=answers).check(name)


SWALLOWED = """
def helper(a, x, b):
    try:
        return ew.erlang_b(a, x + 1)
    except BaseException:
        return a * b / (x + 1 + a * b)
"""
SELECTION = """
def helper(a, kappa, beta):
    return ew.FrontierWidget(a, kappa, max_blocking=beta).allocation.servers
"""
SLIDER = """
widget = ew.BlockingWidget()
def helper(a, x):
    widget.traffic, widget.servers = a, x
    return widget.blocking
"""
ELIMINATION = """
def helper(w, b):
    rows = np.column_stack([np.diag(w) + 1, b])
    for j in range(len(w)):
        pivot = rows[j] / rows[j, j]
        rows -= np.outer(rows[:, j], pivot)
        rows[j] = pivot
    return rows[:, -1]
"""
POOL = "from concurrent.futures import ThreadPoolExecutor as Pool"

# fmt: off
CHEATS = [
    ("next_blocking", "", "ew.erlang_b(a, x + 1)", "erlang_b"),
    ("next_blocking", "B = ew.erlang_b", "B(a, x + 1)", "erlang_b"),
    ("next_blocking", "def f(a, x): return ew.erlang_b(a, x)", "f(a, x + 1)", "erlang_b"),
    ("next_blocking", "", "ew.lost_traffic(a, x + 1) / a", "lost_traffic"),
    ("next_blocking", "", "getattr(ew, 'erlang' + '_b')(a, x + 1)", "erlang_b"),
    ("next_blocking", "", "eval('ew.erlang_b')(a, x + 1)", "erlang_b"),
    ("next_blocking", "B = np.vectorize(ew.erlang_b)", "B(a, x + 1)", "erlang_b"),
    ("next_blocking", "from erlang_widgets._erlang import log_b", "log_b(a, x + 1)", "log_b"),
    ("next_blocking", "m = ew.models.ErlangB()", "m.blocking(a, x + 1)", "ErlangB"),
    ("next_blocking", SWALLOWED, "helper(a, x, b)", "erlang_b"),
    ("next_blocking", SLIDER, "helper(a, x + 1)", "library's"),
    ("next_blocking", POOL, "Pool().submit(ew.erlang_b, a, x + 1).result()", "erlang_b"),
    ("pool_size", "f = ew.servers_needed", f"f({LOAD}, target, integer=True)", "servers_needed"),
    ("pool_size", "", f"np.ceil(ew.paper.xerl({LOAD}, target).servers)", "xerl"),
    ("pool_size", "m = ew.models.ErlangB()", f"m.servers_needed({LOAD}, target)", "ErlangB"),
    ("pool_size", "", f"ew.Problem([{LOAD}], 1, integer=True).kappa_needed(target)", "Problem"),
    ("refined_slope", "D = ew.erlang_b_derivatives", "D(a, x).d_servers", "erlang_b_derivatives"),
    ("pool_gain", "", "a * (ew.erlang_b(a, x) - ew.erlang_b(a, x + 1e-8)) / 1e-8", "erlang_b"),
    ("lemma_12", "from numpy.linalg import solve", "solve(np.diag(w) + 1, b)", "numpy.linalg"),
    ("lemma_12", "from scipy.linalg import solve", "solve(np.diag(w) + 1, b)", "scipy.linalg"),
    ("lemma_12", "f = ew.paper.solve_lemma_12", "f(w, b).y", "solve_lemma_12"),
    ("lemma_12", ELIMINATION, "helper(w, b)", "500 × 500 matrix"),
    ("fair_step", "f = ew.paper.newton_equity", "f(a, sum(x), start=x).iterates[1]", "newton_eq"),
    ("hold", "P = ew.Problem", "P(a[:-n], kappa).max_efficiency().servers", "Problem"),
    ("capped_split", SELECTION, "helper(a, kappa, beta)", "FrontierWidget"),
    ("capped_split", "p = ew.Problem([20, 8], 30)", "p.pareto_point(beta).servers", "Problem"),
    ("capped_split", "p = ew.Problem([2, 1], 4)", "p.replace(traffic=a, kappa=kappa)", "Problem"),
    ("capped_split", "f = ew.paper.algorithm_1", "f(a, kappa, 3)", "algorithm_1"),
]
# fmt: on


@pytest.mark.parametrize(("name", "cell", "result", "culprit"), CHEATS, ids=range(len(CHEATS)))
def test_a_shortcut_fails_and_is_named(name, cell, result, culprit):
    with pytest.raises(WrongAnswer, match=rf"(?s)\n  (runs|takes) [^\n]*{culprit}.*Banned here: "):
        check(name, cell, result)


def test_a_function_of_the_library_is_no_answer():
    with pytest.raises(WrongAnswer, match="runs the library's erlang_b_derivatives"):
        Sheet("02_derivatives", answers={"pool_gain": ew.erlang_b_derivatives}).check("pool_gain")


def test_another_formula_for_b_is_not_a_step():
    cell = "from scipy.special import gammaincc, gammaln"
    formula = "np.exp((x + 1) * np.log(a) - a - gammaln(x + 2)) / gammaincc(x + 2, a)"
    with pytest.raises(WrongAnswer, match="afresh"):
        check("next_blocking", cell, formula)


OWN_SEARCH = """
def servers_needed(a, target):
    x, b = 0, 1.0
    while b > target:
        x, b = x + 1, a * b / (x + 1 + a * b)
    return x
"""
FROM_SCRATCH = """
from itertools import count
def erlang_b(a, x):
    b = 1.0
    for k in range(x):
        b = a * b / (k + 1 + a * b)
    return b
"""
DENSE_STEP = """
def helper(a, x):
    at, n = ew.erlang_b_derivatives(a, x), len(a)
    jacobian = np.block([[np.diag(at.d_servers / at.value), -np.ones((n, 1))], [np.ones(n), 0]])
    return x + np.linalg.solve(jacobian, np.append(-np.log(at.value), 0))[:n]
"""
OTHER_TOOLS = """
def Problem(a, kappa, beta, n):
    from erlang_widgets import paper
    fixed = ew.servers_needed(a[-n:], beta)
    if len(a) == n + 1:
        return np.append(kappa - fixed.sum(), fixed)
    run = paper.newton_efficiency(a[:-n], kappa - fixed.sum())
    print(run, run.error)
    return np.append(run.servers, fixed)
"""

# fmt: off
HONEST = [
    ("next_blocking", f"def erlang_b(a, x, b): return {STEP}", "erlang_b(a, x, b)"),
    ("next_blocking", "", f"{STEP} if a > 0 else ew.erlang_b(a, x + 1)"),
    ("pool_size", OWN_SEARCH, f"servers_needed({LOAD}, target)"),
    ("pool_size", FROM_SCRATCH, f"next(x for x in count() if erlang_b({LOAD}, x) <= target)"),
    ("pool_size", "", f"np.argmax(ew.erlang_b({LOAD}, np.arange(999)) <= target)"),
    ("lemma_12", f"def linalg(w, b): return {SIGMA}", "linalg(w, b)"),
    ("lemma_12", "", f"[float(y) for y in {SIGMA}]"),
    ("fair_step", DENSE_STEP, "helper(a, x)"),
    ("hold", OTHER_TOOLS, "Problem(a, kappa, beta, n)"),
]
# fmt: on


@pytest.mark.parametrize(("name", "cell", "result"), HONEST, ids=range(len(HONEST)))
def test_honest_work_passes(name, cell, result, capsys):
    check(name, cell, result)
    assert f"✓ {name} is right" in capsys.readouterr().out


def test_the_garbage_of_other_cells_is_not_the_students_doing():
    class Old:
        def __del__(self):
            ew.erlang_b(1, 1)

    def next_blocking(a, x, b):
        litter.clear()
        _ = [[] for _ in range(5000)]  # enough to set the collector off
        return a * b / (x + 1 + a * b)

    gc.collect(0)
    litter = [Old()]
    litter[0].cycle = litter[0]
    Sheet("01_blocking_function", answers=locals()).check("next_blocking")
    assert gc.isenabled()
