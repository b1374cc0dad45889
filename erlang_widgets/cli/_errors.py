"""Errors as the command line words them."""

import re
from collections.abc import Collection
from importlib.util import find_spec

_KEYWORD = re.compile(
    r"""
      (?<![\w=]) (?: '(?:[^'\\]|\\.)*' | "(?:[^"\\]|\\.)*" )  # the user's own text, which stays
    | (?: \b(?P<keyword>\w+)= | ^(?P<subject>\w+)[ ] ) (?: '(?P<value>[\w.,:]+)' )?
    """,
    re.VERBOSE,
)


def one_line(error: Exception | str) -> str:
    message = str(error)
    if isinstance(error, OSError) and error.strerror:
        place = "" if error.filename is None else f"{str(error.filename)!r}: "
        message = place + error.strerror.lower()
    return " ".join(message.splitlines())


def flag(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def with_flags(error: Exception, keywords: Collection[str]) -> ValueError:
    """The library's error, with each of its `keywords` as the flag that sets it.

    >>> with_flags(ValueError("row 2 ('kappa=1'): give rate_unit='h'"), ["kappa", "rate_unit"])
    ValueError("row 2 ('kappa=1'): give --rate-unit h")
    """

    def replace(match: re.Match[str]) -> str:
        keyword = match["keyword"] or match["subject"]
        return f"{flag(keyword)} {match['value'] or ''}" if keyword in keywords else match[0]

    return ValueError(_KEYWORD.sub(replace, str(error)))


def require_extra(command: str, module: str, extra: str = "lab") -> None:
    if find_spec(module) is None:
        raise ValueError(
            f"the {command} command needs {module}, which comes with the {extra} extra: "
            f'run pip install ".[{extra}]" in a clone of erlang-widgets'
        )
