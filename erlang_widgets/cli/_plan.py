"""A plan as a document: a saved plan, or a report."""

import argparse
from pathlib import Path
from typing import NamedTuple

from .._present import Comparison, plan_report
from ..core import Allocation
from ..tables import plan_csv
from ._stated import Stated
from ._terminal import print_document

FORMATS = ("table", "csv", "html")


class _Read(NamedTuple):
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def compared(plan: Allocation, stated: Stated, args: argparse.Namespace) -> Comparison:
    return Comparison(plan, stated.today, members=stated.members, noun=stated.noun, per=args.per)


def print_plan(plan: Allocation, stated: Stated, args: argparse.Namespace, aim: str = "") -> None:
    if args.format == "csv":
        print_document(plan_csv(plan))
        return
    reading = stated.outcome.reading
    name = "" if args.file == "-" else Path(args.file).name
    page = plan_report(
        plan,
        _Read(reading.notes, (*stated.notes, *reading.warnings)),
        title=", ".join(filter(None, [name, aim])) or None,
        noun=stated.noun,
        per=args.per,
        today=stated.today,
        members=stated.members,
    )
    print_document(page)
