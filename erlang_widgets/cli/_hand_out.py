"""Copy shipped files to a user's folder, and say what happened."""

import os
from collections.abc import Mapping
from pathlib import Path

from .._shipped import write_new


def hand_out(files: Mapping[Path, bytes], where: str) -> Path:
    """Write the files that are not there yet, and return the folder's full path."""
    folder = Path(os.path.expanduser(where)).absolute()
    copied = len(write_new(files, folder))
    kept = f" Kept your own copies of the other {len(files) - copied}." * (copied < len(files))
    print(f"Copied {copied} of {len(files)} files to {folder}.{kept}", flush=True)
    return folder
