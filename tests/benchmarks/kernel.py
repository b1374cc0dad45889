"""The kernel's share: its time for a change of κ, and the memory that a student's needs."""

import sys
from contextlib import closing
from itertools import count

import nbformat
import numpy as np
from nbclient import NotebookClient

from erlang_widgets import FrontierWidget
from erlang_widgets._shipped import shipped_folder
from tests.benchmarks._timing import best_times

_PEAK = "print(next(n.split()[1] for n in open('/proc/self/status') if n.startswith('VmHWM')))"


def _peak_megabytes(cells):
    notebook = nbformat.v4.new_notebook(cells=[*cells, nbformat.v4.new_code_cell(_PEAK)])
    NotebookClient(notebook, resources={"metadata": {"path": str(shipped_folder())}}).execute()
    return int(notebook.cells[-1].outputs[0].text) / 976.5625


def _change_of_kappa(label, **options):
    """Both jobs take the same values of κ, and each builds and solves a new problem."""
    traffic = np.random.default_rng(0).permutation(np.geomspace(100, 2, 3_000))
    kappa = round(1.1 * traffic.sum())
    ours, theirs = count(kappa + 1), count(kappa + 1)
    with closing(FrontierWidget(traffic, kappa, integer=True, **options)) as widget:
        change, frontier = best_times(
            lambda: setattr(widget, "kappa", next(ours)),
            lambda: widget.problem.replace(kappa=next(theirs)).frontier(),
        )
    return f"{label}, times the frontier ({change:.3f} s)", change / frontier, 2


def measure():
    yield _change_of_kappa("A change of κ, 3,000 groups, whole servers")
    today = {"current_servers": [28] * 3_000, "holding_time": "3 min"}
    yield _change_of_kappa("The same with today and holding times", **today)
    if sys.platform != "linux":
        return
    yield "Empty kernel, peak MB", _peak_megabytes([])
    for kind, pattern in {"a lesson": "0[1-4]*.ipynb", "a sheet": "exercises/*.ipynb"}.items():
        notebooks = [nbformat.read(path, 4) for path in shipped_folder().glob(pattern)]
        yield (
            f"Kernel that has run {kind}, peak MB",
            max(_peak_megabytes(n.cells) for n in notebooks),
        )
