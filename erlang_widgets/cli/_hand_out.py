"""Copy shipped files to a user's folder, and say what happened."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path

from .._shipped import is_outdated, write_new


def hand_out(files: Mapping[Path, bytes], where: str) -> Path:
    """Write the files that are not there yet, and return the folder's full path."""
    folder = Path(os.path.expanduser(where)).absolute()
    copied = len(write_new(files, folder))
    kept = f" Kept your own copies of the other {len(files) - copied}." * (copied < len(files))
    print(f"Copied {copied} of {len(files)} files to {folder}.{kept}")
    outdated = [name for name, content in files.items() if is_outdated(folder / name, content)]
    notebooks = [name for name in outdated if name.suffix == ".ipynb"]
    _list("These copies are older than the notebooks of this version:", notebooks)
    _list("These files differ from this version's:", [n for n in outdated if n not in notebooks])
    if outdated:
        print("For a new copy, rename yours and run this again, or name a new folder.")
    sys.stdout.flush()  # before a server's log
    return folder


def _list(title: str, names: list[Path]) -> None:
    if names:
        print(title, *names, sep="\n  ")
