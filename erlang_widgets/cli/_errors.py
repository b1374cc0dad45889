"""Errors as the command line words them."""

from importlib.util import find_spec


def one_line(error: Exception | str) -> str:
    message = str(error)
    if isinstance(error, OSError) and error.strerror:
        place = "" if error.filename is None else f"{str(error.filename)!r}: "
        message = place + error.strerror.lower()
    return " ".join(message.splitlines())


def flag(keyword: str) -> str:
    return "--" + keyword.replace("_", "-")


def require_extra(command: str, module: str, extra: str = "lab") -> None:
    if find_spec(module) is None:
        raise ValueError(
            f"the {command} command needs {module}, which comes with the {extra} extra: "
            f'run pip install ".[{extra}]" in a clone of erlang-widgets'
        )
