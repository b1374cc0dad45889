"""The paper's methods, short enough to read beside the text, each returning its trace.

J. Sá Esteves and J. Craveirinha, "On a bicriterion server allocation problem in a
multidimensional Erlang loss system", doi:10.1016/j.cam.2013.03.012. Equation, lemma and line
numbers follow the 2010 preprint. For answers without the working, use `erlang_widgets.Problem`.
"""

from . import _inputs as inputs  # noqa: F401 (for the lesson widgets)
from ._algorithm import algorithm_1
from ._algorithm_run import AlgorithmRun, AlgorithmStep
from ._alloc import AllocRun, alloc
from ._equations import Goal as Goal
from ._iteration import Method as Method
from ._lemma_12 import LinearSolution, solve_lemma_12
from ._newton import newton_efficiency, newton_equity
from ._newton_run import NewtonRun
from ._recursion import RecursionRun, derivative_recursion
from ._xerl import XerlRun, xerl

__all__ = [
    "AlgorithmRun",
    "AlgorithmStep",
    "AllocRun",
    "LinearSolution",
    "NewtonRun",
    "RecursionRun",
    "XerlRun",
    "algorithm_1",
    "alloc",
    "derivative_recursion",
    "newton_efficiency",
    "newton_equity",
    "solve_lemma_12",
    "xerl",
]
