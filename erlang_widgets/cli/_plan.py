"""A plan as a document: a saved plan, or a report."""

import argparse
from pathlib import Path

from .._present import Comparison, report_of
from ..core import Allocation
from ..tables import plan_text
from ._stated import Stated
from ._terminal import print_document

FORMATS = ("table", "csv", "html")


def compared(plan: Allocation, stated: Stated, args: argparse.Namespace) -> Comparison:
    return Comparison(plan, stated.today, members=stated.members, noun=stated.noun, per=args.per)


def print_plan(
    plan: Allocation, stated: Stated, args: argparse.Namespace, answer: str | None = None
) -> None:
    if args.format == "csv":
        print_document(plan_text(plan, stated.noun, stated.merges))
        return
    reading = stated.outcome.reading
    title = None if args.file == "-" else Path(args.file).name
    cautions = (*stated.notes, *reading.warnings)
    print_document(report_of(compared(plan, stated, args), title, reading.notes, cautions, answer))
