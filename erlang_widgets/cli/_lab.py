"""`erlang-widgets lab`: hand out the notebooks, and open JupyterLab on them."""

import argparse
import os
from pathlib import Path

from .._shipped import FIRST_NOTEBOOK, lesson_files, write_new
from ._errors import require_extra
from ._server import add_server_options


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "lab",
        help="copy the notebooks to a folder, and open JupyterLab there",
        description="Copy the notebooks to DIR, and open JupyterLab there. "
        "A file that is already in DIR is never overwritten.",
    )
    parser.add_argument(
        "folder",
        nargs="?",
        default="erlang-notebooks",
        metavar="DIR",
        help="the folder to work in (default: %(default)s)",
    )
    add_server_options(parser, "JupyterLab")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    require_extra("lab", "jupyterlab")
    folder = Path(os.path.expanduser(args.folder)).absolute()
    files = lesson_files()
    copied = len(write_new(files, folder))
    kept = f" Kept your own copies of the other {len(files) - copied}." * (copied < len(files))
    print(f"Copied {copied} of {len(files)} files to {folder}.{kept}", flush=True)

    from jupyterlab.labapp import LabApp

    LabApp.launch_instance(_jupyter_options(folder, args.server_options))


def _jupyter_options(folder: Path, given: list[str]) -> list[str]:
    ours = [f"--ServerApp.root_dir={folder}", f"--LabApp.default_url=/lab/tree/{FIRST_NOTEBOOK}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in most containers
        ours.append("--allow-root")
    # Jupyter refuses an option that is given twice.
    names = {option.partition("=")[0] for option in given}
    return [option for option in ours if option.partition("=")[0] not in names] + given
