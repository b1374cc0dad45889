"""`erlang-widgets exercises`: write the exercise sheets, for students or for nbgrader."""

import argparse

from ._hand_out import hand_out
from ._sheets import master_files, student_files


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "exercises",
        help="write the exercise sheets to a folder",
        description="Write the students' copies of the exercise sheets to DIR, with no solutions "
        "and no hidden tests. A file that is already in DIR is never overwritten.",
    )
    parser.add_argument("folder", metavar="DIR", help="the folder to write to")
    parser.add_argument(
        "--masters",
        action="store_true",
        help="write the masters instead, with their solutions, to DIR/source for nbgrader",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    hand_out(master_files() if args.masters else student_files(), args.folder)
