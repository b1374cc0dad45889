"""`erlang-widgets copy`: hand out the notebooks, and start nothing."""

import argparse
from pathlib import Path

from .._shipped import EXERCISES, lesson_files
from ._hand_out import hand_out
from ._sheets import student_files


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "copy",
        help="copy the notebooks to a folder, without starting a server",
        description="Copy the lessons and exercises to DIR, for a Jupyter that you already have. "
        "A file that is already in DIR is never overwritten.",
    )
    add_folder(parser)
    parser.set_defaults(run=run)


def add_folder(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        default="erlang-notebooks",
        metavar="DIR",
        help="the folder to work in (default: %(default)s)",
    )


def run(args: argparse.Namespace) -> Path:
    sheets = {EXERCISES / name: content for name, content in student_files().items()}
    return hand_out(lesson_files() | sheets, args.folder)
