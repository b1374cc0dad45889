"""The stored notebooks read without a kernel. nbval runs them."""

import re

import nbformat
import pytest

from erlang_widgets._shipped import shipped_folder

NOTEBOOKS = sorted(shipped_folder().glob("*.ipynb"))


def widget_outputs(path):
    outputs = [o for cell in nbformat.read(path, 4).cells for o in cell.get("outputs", ())]
    return [
        o.data for o in outputs if re.match(r"\w+Widget\(", o.get("data", {}).get("text/plain", ""))
    ]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.name)
def test_widgets_are_stored_as_pictures(path):
    stored = widget_outputs(path)
    assert stored
    assert all(data.keys() == {"text/plain", "image/png"} for data in stored)
    assert "widgets" not in nbformat.read(path, 4).metadata


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.name)
def test_every_cell_is_checked_and_every_link_leads_somewhere(path):
    for cell in nbformat.read(path, 4).cells:
        assert "nbval" not in f"{cell.source} {cell.metadata}".lower()
        if cell.cell_type == "code":
            assert cell.execution_count
        for target in re.findall(r"\]\(([\w./-]+\.(?:ipynb|md|csv|svg))\)", cell.source):
            assert (path.parent / target).is_file()
