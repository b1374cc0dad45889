"""`copy`, and what it and `lab` say of the copies that they keep."""

import shutil
import sys
from pathlib import Path

import nbformat
import pytest
from jupyterlab.labapp import LabApp

from erlang_widgets import _shipped
from erlang_widgets.cli import _sheets, main

FIRST, SHEET = Path(_shipped.FIRST_NOTEBOOK), Path("exercises/02_derivatives.ipynb")
DATA = Path("data/wards.csv")


@pytest.fixture
def shipped(tmp_path, monkeypatch):
    """The shipped notebooks, in a folder where a test may make a new edition of them."""
    folder = shutil.copytree(_shipped.shipped_folder(), tmp_path / "shipped")
    for module in (_shipped, _sheets):
        monkeypatch.setattr(module, "shipped_folder", lambda: folder)
    monkeypatch.setattr(LabApp, "launch_instance", lambda options: None)
    monkeypatch.chdir(tmp_path)
    return folder


def add_cell(path, text, keep_metadata=True):
    notebook = nbformat.read(path, 4)
    notebook.cells.append(nbformat.v4.new_markdown_cell(text))
    notebook.metadata = notebook.metadata if keep_metadata else {}
    nbformat.write(notebook, path)


def contents(folder):
    files = (path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder): path.read_bytes() for path in files}


def listed(capsys):
    return [Path(line.strip()) for line in capsys.readouterr().out.splitlines() if line[:1] == " "]


def test_it_copies_what_lab_does_and_needs_no_jupyterlab(shipped, monkeypatch):
    assert main(["lab", "theirs"]) == 0
    monkeypatch.setitem(sys.modules, "jupyterlab", None)
    assert main(["copy"]) == 0
    assert contents("erlang-notebooks") == contents("theirs")
    assert {FIRST, SHEET, DATA} < contents("theirs").keys()


@pytest.mark.parametrize("command", ["copy", "lab"])
def test_an_older_copy_is_named_and_kept_and_an_edited_one_is_not_older(command, shipped, capsys):
    main([command, "work"])
    for name in (FIRST, SHEET):
        add_cell("work" / name, "my notes")
    main([command, "work"])
    assert listed(capsys) == []

    mine = contents("work")
    add_cell(shipped / SHEET, "a new problem")
    (shipped / DATA).write_text("new data")
    main([command, "work"])
    assert listed(capsys) == [SHEET, DATA]
    assert contents("work") == mine

    ("work" / SHEET).rename("work/mine.ipynb")
    main([command, "work"])
    assert listed(capsys) == [DATA]
    assert "a new problem" in ("work" / SHEET).read_text("utf-8")


def test_a_copy_from_before_the_stamps_is_older(shipped, capsys):
    main(["copy", "work"])
    add_cell("work" / FIRST, "the old text", keep_metadata=False)
    main(["copy", "work"])
    assert f"older than the notebooks of this version:\n  {FIRST}\n" in capsys.readouterr().out


@pytest.mark.parametrize("content", [b"", b"\xff\x00", b"[]", b'{"cells": [1], "metadata": 2}'])
def test_whatever_has_taken_a_name_is_left_alone(content, shipped, capsys):
    ("work" / SHEET).mkdir(parents=True)
    ("work" / FIRST).write_bytes(content)
    assert main(["copy", "work"]) == 0
    assert ("work" / FIRST).read_bytes() == content
    assert listed(capsys) == []


def test_it_takes_no_options_of_a_server(shipped, refusal):
    assert "--port" in refusal("copy", "work", "--port", "9000")
    assert not Path("work").exists()
