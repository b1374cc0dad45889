"""Output that survives an old terminal and a closed pipe."""

import codecs
import io
import math
import os
import shutil
import sys
import textwrap
from collections.abc import Mapping
from typing import Any

from .._present import printable

_SPELT_OUT = {"κ": "kappa", "β": "beta", "×": "x", "…": "...", "−": "-"}
_HANDLER = "erlang_widgets.spell_out"


def tolerate_any_encoding() -> None:
    """Have the standard streams spell out or escape what their encoding lacks."""
    codecs.register_error(_HANDLER, _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    return _SPELT_OUT.get(character) or ascii(character)[1:-1], error.start + 1


def print_document(text: str) -> None:
    """A file or a pipe gets UTF-8, whatever the locale. A person gets no byte-order mark."""
    if sys.stdout.isatty():
        text = text.removeprefix("\ufeff")
    elif isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors=_HANDLER)
    sys.stdout.write(text)


def print_csv(columns: Mapping[str, Any]) -> None:
    """Numbers under their names, with all their digits. A NaN leaves its cell empty."""
    print(*columns, sep=",")
    for row in zip(*columns.values(), strict=True):
        print(*("" if math.isnan(x) else repr(float(x)).removesuffix(".0") for x in row), sep=",")


def print_prose(*paragraphs: str) -> None:
    """Wrapped for a terminal. A pipe gets each paragraph on one line, for a search to find."""
    width = min(shutil.get_terminal_size().columns, 100)
    for paragraph in map(printable, paragraphs):
        print(textwrap.fill(paragraph, width) if sys.stdout.isatty() else paragraph)


def tell(note: str) -> None:
    print(f"note: {printable(note)}", file=sys.stderr)


def discard_output() -> None:
    """Python flushes standard output on exit, and would complain of the closed pipe again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
