"""The options with which `solve` and `app` read a table: one for each keyword of `read_problem`."""

import argparse
import sys
from typing import Any

from ..core import Problem
from ..tables import TableError, read_problem
from ._errors import flag, with_flags

_COLUMNS = {
    "name_column": "the groups' names",
    "traffic_column": "offered traffic, in erlangs",
    "rate_column": "arrival rates",
    "holding_column": "mean holding times",
    "carried_column": "carried load, in erlangs",
    "servers_column": "current servers",
    "weight_column": "what a lost erlang costs",
    "minimum_column": "minimum servers",
}
_FORMAT = {
    "rate_unit": ("UNIT", "the period that arrivals are counted in: s, min, h, day, '15 min'"),
    "holding_unit": ("UNIT", "the unit of holding times: s, min, h, day, mm:ss, h:mm"),
    "sheet": ("SHEET", "a workbook's sheet, by name or by position from 1"),
    "decimal": ("MARK", "the decimal mark, . or , where nothing tells 1,234 from 1.234"),
    "encoding": ("NAME", "the encoding of a file that is neither Unicode nor Western European"),
}
_KEYWORDS = ("kappa", "integer", *_COLUMNS, *_FORMAT)

FILE_HELP = "a CSV, TSV or xlsx table with a row for each group, or a saved plan; - for stdin"


def add_table_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--kappa",
        type=_number,
        metavar="K",
        help="the servers to split (default: the table's kappa, or the sum of its current servers)",
    )
    parser.add_argument(
        "--integer",
        action=argparse.BooleanOptionalAction,
        help="plan in whole servers (default: no, unless a saved plan does)",
    )
    columns = parser.add_argument_group(
        "columns", "Where a header is not recognised, give it, or its position from 1."
    )
    for keyword, meaning in _COLUMNS.items():
        columns.add_argument(flag(keyword), metavar="HEADER", help=meaning)
    formats = parser.add_argument_group("units and formats", "For what the table does not say.")
    for keyword, (metavar, meaning) in _FORMAT.items():
        formats.add_argument(flag(keyword), metavar=metavar, help=meaning)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number like 80 or 80.5") from None


def given_options(args: argparse.Namespace) -> dict[str, Any]:
    return {key: value for key in _KEYWORDS if (value := getattr(args, key)) is not None}


def read_table(args: argparse.Namespace) -> Problem:
    try:
        return read_problem(
            sys.stdin.buffer if args.file == "-" else args.file, **given_options(args)
        )
    except TableError as error:
        raise with_flags(error, _KEYWORDS) from None
