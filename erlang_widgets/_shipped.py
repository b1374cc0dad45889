"""The notebooks that come with the package, and copies of them that overwrite nothing."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

FIRST_NOTEBOOK = "00_getting_started.ipynb"
EXERCISES = "exercises"  # the folder of the masters, which hold solutions

_TEST_SETTINGS = ("conftest.py", "*.cfg", "*.ini")


def shipped_folder() -> Path:
    """Where the notebooks are: inside an installed package, or beside it in a clone."""
    package = Path(__file__).resolve().parent
    for folder in (package / "_notebooks", package.parent / "notebooks"):
        if (folder / FIRST_NOTEBOOK).is_file():
            return folder
    raise FileNotFoundError("this installation has no notebooks: install erlang-widgets again")


def lesson_files() -> dict[Path, bytes]:
    """The tutorials, as if never run, and their data, by relative path. No exercise is included."""
    folder, files = shipped_folder(), {}
    for path in sorted(folder.rglob("*")):
        relative = path.relative_to(folder)
        if path.is_file() and _is_lesson(relative):
            content = path.read_bytes()
            files[relative] = unrun(json.loads(content)) if path.suffix == ".ipynb" else content
    return files


def _is_lesson(relative: Path) -> bool:
    hidden = any(part.startswith((".", "__")) for part in relative.parts)
    return not (hidden or EXERCISES in relative.parts or any(map(relative.match, _TEST_SETTINGS)))


def unrun(notebook: Mapping[str, Any]) -> bytes:
    """A notebook's file without outputs: on a new kernel, a stored widget is "model not found"."""
    cells: list[dict[str, Any]] = [
        {**cell, "outputs": [], "execution_count": None} if cell["cell_type"] == "code" else cell
        for cell in notebook["cells"]
    ]
    metadata = {key: value for key, value in notebook["metadata"].items() if key != "widgets"}
    cleared = {**notebook, "cells": cells, "metadata": metadata}
    return json.dumps(cleared, indent=1, ensure_ascii=False).encode() + b"\n"


def write_new(files: Mapping[Path, bytes], folder: Path) -> list[Path]:
    """Write those of `files` that `folder` does not have yet, and return their relative paths."""
    if folder.exists() and not folder.is_dir():
        raise NotADirectoryError(f"{str(folder)!r} is a file: name a folder, new or existing")
    written = []
    for relative, content in files.items():
        path = folder / relative
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            path.touch(exist_ok=False)
        except FileExistsError:
            continue
        try:
            path.write_bytes(content)
        except BaseException:
            path.unlink()  # or the next run would keep half a file as the user's own
            raise
        written.append(relative)
    return written
