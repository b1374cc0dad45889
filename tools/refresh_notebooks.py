"""Run notebooks and store their outputs, with a still picture in place of each widget.

With no arguments, it refreshes all the shipped notebooks.
"""

import os
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOKS = Path(__file__).resolve().parent.parent / "notebooks"
LIVE_VIEW = "application/vnd.jupyter.widget-view+json"


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        kernel_name="python3",
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": str(path.parent)}},
    ).execute()
    notebook.metadata = {
        "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
        "language_info": {"name": "python"},
    }
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            output.get("data", {}).pop(LIVE_VIEW, None)
    nbformat.write(notebook, path)
    print(f"Refreshed {path.name}")


if __name__ == "__main__":
    os.environ["ERLANG_WIDGETS_PICTURES"] = "1"
    for name in sys.argv[1:] or sorted(
        [*NOTEBOOKS.glob("*.ipynb"), *NOTEBOOKS.glob("exercises/*.ipynb")]
    ):
        refresh(Path(name).resolve())
