"""The sheets as files: the masters, and what `nbgrader generate_assignment` would make of them."""

import hashlib
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .._shipped import EXERCISES, read_notebook, shipped_folder, unrun

_STUBS = {
    "code": ["# YOUR CODE HERE", "raise NotImplementedError()"],
    "markdown": ["YOUR ANSWER HERE"],
}


def student_files() -> dict[Path, bytes]:
    """Each sheet without its solutions, hidden tests and outputs, by file name."""
    return {Path(path.name): unrun(_student_copy(master)) for path, master in _masters().items()}


def master_files() -> dict[Path, bytes]:
    """The masters in the layout of an nbgrader course, each as an assignment of its own."""
    return {
        Path("source", path.stem, path.name): unrun(master) for path, master in _masters().items()
    }


def _masters() -> dict[Path, Any]:
    paths = sorted((shipped_folder() / EXERCISES).glob("*.ipynb"))
    return {path: read_notebook(path) for path in paths}


def _student_copy(master: Mapping[str, Any]) -> dict[str, Any]:
    return {**master, "cells": [_student_cell(cell) for cell in master["cells"]]}


def _student_cell(cell: dict[str, Any]) -> dict[str, Any]:
    if (role := cell["metadata"].get("nbgrader")) is None:
        return cell
    kind, source = cell["cell_type"], "".join(cell["source"])
    if role["solution"]:
        source, regions = _replace(source, "SOLUTION", _STUBS[kind])
        source = source if regions else "\n".join(_STUBS[kind])
    source, _ = _replace(source, "HIDDEN TESTS", [])

    locked = not role["solution"] and (role["grade"] or role["locked"])
    # By this checksum, nbgrader tells whether a written answer was touched.
    parts = [source, kind, role["grade"], role["solution"], locked, role["grade_id"]]
    parts += [float(role["points"])] if role["grade"] else []
    checksum = hashlib.md5("".join(map(str, parts)).encode(), usedforsecurity=False).hexdigest()
    metadata = cell["metadata"] | {"deletable": False} | ({"editable": False} if locked else {})
    metadata["nbgrader"] = role | {"cell_type": kind, "checksum": checksum}
    return cell | {"metadata": metadata, "source": source.splitlines(keepends=True)}


def _replace(source: str, region: str, stub: list[str]) -> tuple[str, int]:
    """Put `stub` in place of each run of lines from BEGIN `region` to END `region`."""
    pattern = rf"^( *).*BEGIN {region}.*\n(?:.*\n)*?.*END {region}.*\n"
    text, count = re.subn(
        pattern,
        lambda match: "".join(f"{match[1]}{line}\n" for line in stub),
        source + "\n",
        flags=re.MULTILINE,
    )
    if f"BEGIN {region}" in text:
        raise ValueError(f"a master has a BEGIN {region} without its END {region}")
    return text[:-1], count
