"""`erlang-widgets app`: FrontierWidget as a page of its own, served by Voila on loopback."""

import argparse
import json
import re
import tempfile
from pathlib import Path

import numpy as np

from .._shipped import unrun
from ..core import FIELDS, Problem
from ._errors import flag, require_extra
from ._server import add_server_options
from ._table import FILE_HELP, add_table_options, given_options, read_table

_LOOPBACK = "127.0.0.1"
_ADDRESS_OPTION = re.compile(r"--?(?:\w+\.)?ip(?:=|$)")
_EXAMPLE = """\
from erlang_widgets import FrontierWidget

FrontierWidget()"""
_FROM_FILE = """\
import json
from pathlib import Path

from erlang_widgets import FrontierWidget, Problem

FrontierWidget.from_problem(Problem(**json.loads(Path("problem.json").read_bytes())))"""


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "app",
        help="show the frontier widget in a browser, without a notebook",
        description="Serve the frontier widget to this computer only, until Ctrl+C. "
        "Without FILE it starts from an example, and takes a table in the page.",
    )
    parser.add_argument("file", nargs="?", metavar="FILE", help=FILE_HELP)
    add_table_options(parser)
    add_server_options(parser, "Voila")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    if args.file is None and (given := given_options(args)):
        raise ValueError(f"{flag(next(iter(given)))} applies to a table: name a FILE as well")
    if any(map(_ADDRESS_OPTION.match, args.server_options)):
        raise ValueError(f"the app has no login, so it serves {_LOOPBACK} only: leave out the ip")
    problem = None if args.file is None else read_table(args).reading.problem
    require_extra("app", "voila")
    with tempfile.TemporaryDirectory(
        prefix="erlang-widgets-", ignore_cleanup_errors=True
    ) as folder:
        _serve(_write_page(Path(folder), problem), args.server_options)


def _write_page(folder: Path, problem: Problem | None) -> Path:
    """The notebook that Voila runs for each visit. The user's names reach it as data, not code."""
    if problem is not None:
        fields = {name: getattr(problem, name) for name in FIELDS}
        (folder / "problem.json").write_text(json.dumps(fields, default=np.ndarray.tolist), "ascii")
    source = _EXAMPLE if problem is None else _FROM_FILE
    notebook = {
        "cells": [{"cell_type": "code", "id": "widget", "metadata": {}, "source": source}],
        "metadata": {
            "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
            "title": "Erlang widgets",
        },
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    path = folder / "app.ipynb"
    path.write_bytes(unrun(notebook))
    return path


def _serve(notebook: Path, options: list[str]) -> None:
    from voila.app import Voila

    server = Voila.instance()
    server.initialize([str(notebook), *options])
    # These come after Voila has read the user's configuration files, which are for other apps.
    server.ip, server.root_dir = _LOOPBACK, str(notebook.parent)
    # Voila answers to any host name by default, which lets a web page reach it through DNS.
    server.tornado_settings = {"allow_remote_access": False, **server.tornado_settings}
    server.start()
