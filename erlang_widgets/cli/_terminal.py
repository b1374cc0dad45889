"""Output that survives an old terminal and a closed pipe."""

import codecs
import io
import os
import sys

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


def print_csv(text: str) -> None:
    """A file or a pipe gets UTF-8, whatever the locale. A person gets no byte-order mark."""
    if sys.stdout.isatty():
        text = text.removeprefix("\ufeff")
    elif isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors=_HANDLER)
    sys.stdout.write(text)


def discard_output() -> None:
    """Python flushes standard output on exit, and would complain of the closed pipe again."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
