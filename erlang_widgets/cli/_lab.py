"""`erlang-widgets lab`: hand out the notebooks, and open JupyterLab on them."""

import argparse
import os
from pathlib import Path

from .._shipped import EXERCISES, FIRST_NOTEBOOK, lesson_files
from ._errors import require_extra
from ._hand_out import hand_out
from ._server import add_server_options
from ._sheets import student_files


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "lab",
        help="copy the notebooks to a folder, and open JupyterLab there",
        description="Copy the lessons and exercises to DIR, and open JupyterLab there. "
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
    sheets = {EXERCISES / name: content for name, content in student_files().items()}
    folder = hand_out(lesson_files() | sheets, args.folder)

    from jupyterlab.labapp import LabApp

    LabApp.launch_instance(_jupyter_options(folder, args.server_options))


def _jupyter_options(folder: Path, given: list[str]) -> list[str]:
    ours = [f"--ServerApp.root_dir={folder}", f"--LabApp.default_url=/lab/tree/{FIRST_NOTEBOOK}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:  # as in most containers
        ours.append("--allow-root")
    # Jupyter refuses an option that is given twice.
    names = {option.partition("=")[0] for option in given}
    return [option for option in ours if option.partition("=")[0] not in names] + given
