"""The memory that a student's kernel needs."""

import sys

import nbformat
from nbclient import NotebookClient

from erlang_widgets._shipped import shipped_folder

_PEAK = "print(next(n.split()[1] for n in open('/proc/self/status') if n.startswith('VmHWM')))"


def _peak_megabytes(cells):
    notebook = nbformat.v4.new_notebook(cells=[*cells, nbformat.v4.new_code_cell(_PEAK)])
    NotebookClient(notebook, resources={"metadata": {"path": str(shipped_folder())}}).execute()
    return int(notebook.cells[-1].outputs[0].text) / 976.5625


def measure():
    if sys.platform != "linux":
        return
    yield "Empty kernel, peak MB", _peak_megabytes([])
    for kind, pattern in {"a lesson": "0[1-4]*.ipynb", "a sheet": "exercises/*.ipynb"}.items():
        notebooks = [nbformat.read(path, 4) for path in shipped_folder().glob(pattern)]
        yield (
            f"Kernel that has run {kind}, peak MB",
            max(_peak_megabytes(n.cells) for n in notebooks),
        )
