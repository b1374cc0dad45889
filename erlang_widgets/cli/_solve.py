"""`erlang-widgets solve`: print the plan for a table."""

import argparse
from decimal import Decimal

from ..tables import plan_csv
from ._errors import with_flags
from ._report import report
from ._table import FILE_HELP, add_table_options, read_table
from ._terminal import print_csv


def add_parser(subparsers: argparse._SubParsersAction) -> None:
    parser = subparsers.add_parser(
        "solve",
        help="print the plan for a table of traffic",
        description="Print how to split the servers among the groups in FILE. By default the plan "
        "is the compromise between the least lost traffic and the least worst blocking.",
    )
    parser.add_argument("file", metavar="FILE", help=FILE_HELP)
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument(
        "--max-blocking",
        type=_cap,
        metavar="CAP",
        help="lose the least traffic with no group's blocking above CAP, such as 2%% or 0.02",
    )
    choice.add_argument(
        "--equity-weight",
        type=float,
        default=0.5,
        metavar="W",
        help="move the compromise, from 0 (most efficient) to 1 (fairest); default %(default)s",
    )
    parser.add_argument(
        "--format",
        choices=("table", "csv"),
        default="table",
        help="a table to read (the default), or a CSV plan that reads back as the same problem",
    )
    add_table_options(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    problem = read_table(args).reading.problem
    try:
        if args.max_blocking is None:
            plan = problem.compromise(args.equity_weight)
        else:
            plan = problem.pareto_point(args.max_blocking)
    except ValueError as error:
        raise with_flags(error, ("max_blocking", "equity_weight")) from None
    if args.format == "csv":
        print_csv(plan_csv(plan))
    else:
        print(report(plan))


def _cap(text: str) -> Decimal:
    """A fraction or a percentage. As a Decimal it can be smaller than any float."""
    written = text.strip().replace(",", ".")
    try:
        number = Decimal(written.removesuffix("%"))
        cap = number / 100 if written.endswith("%") else number
        if 0 < cap <= 1:
            return cap
        advice = (
            f"for {text}%, write {text}% or {cap / 100}" if cap == number and 1 < cap <= 100 else ""
        )
    except ArithmeticError:
        advice = ""
    raise argparse.ArgumentTypeError(
        f"{text!r} is not a blocking above 0 and at most 100%: {advice or 'write 2% or 0.02'}"
    )
