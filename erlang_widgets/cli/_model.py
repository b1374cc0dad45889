"""The flags that choose a traffic model: `--model`, and one for each model's argument."""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any

from ..models import KINDS, Model, Spec, spec_of
from . import _values as values
from ._errors import flag

_SPECS = {key: spec_of(kind) for key, kind in KINDS.items()}
ARGUMENTS = {spec.argument: key for key, spec in _SPECS.items() if spec.argument}


def add_model_options(parser: argparse.ArgumentParser) -> None:
    section = parser.add_argument_group(
        "traffic model", "A model's argument alone chooses that model. All but erlang-b have one."
    )
    section.add_argument(
        "--model",
        choices=KINDS,
        metavar="MODEL",
        help=f"{', '.join(KINDS)} (default: erlang-b). Without its argument, a column gives that",
    )
    for argument, key in ARGUMENTS.items():
        metavar, read = _reader(_SPECS[key])
        label = _SPECS[key].argument_label
        section.add_argument(
            flag(argument),
            type=values.for_groups(read),
            action="append",
            metavar=f"[NAME=]{metavar}",
            help=f"{key}: {label[:1].lower()}{label[1:]}".replace("%", "%%"),
        )


def _reader(spec: Spec) -> tuple[str, Callable[[str], Any]]:
    if spec.timed:
        return "TIME", partial(values.duration, zero=True)
    return ("A,B,...", values.numbers) if spec.axes else ("NUMBER", values.number_or_percentage)


def chosen_kind(args: argparse.Namespace) -> type[Model] | None:
    """The model that the flags ask for, if they ask for one."""
    asking = {key: flag(argument) for argument, key in ARGUMENTS.items() if getattr(args, argument)}
    if args.model is not None:
        asking.setdefault(args.model, f"--model {args.model}")
    if len(asking) > 1:
        one, other, *_ = (f"{word} is for {_SPECS[key].title}" for key, word in asking.items())
        raise ValueError(f"{one}, but {other}: choose one model")
    return next((KINDS[key] for key in asking), None)


def argument_entries(args: argparse.Namespace, kind: type[Model]) -> list[values.Entry]:
    """What was typed for the model's argument, each value checked by the model."""
    if (argument := spec_of(kind).argument) is None:
        return []
    entries = getattr(args, argument) or []
    for entry in entries:
        try:
            kind(entry.value)
        except ValueError as error:
            raise ValueError(f"{flag(argument)} {entry.text}: {error}") from None
    return entries


def require_holding_time(kind: type[Model], known: bool) -> None:
    spec = spec_of(kind)
    if spec.timed and not known:
        raise ValueError(
            f"{spec.title} needs the mean length of a call or a stay, to compare "
            f'{flag(str(spec.argument))} with: give one such as --holding-time "3 min"'
        )
