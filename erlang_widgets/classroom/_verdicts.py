"""The two ways for a check to fail, and how a notebook shows them: a message, with no traceback."""

from typing import Any

from IPython.core.getipython import get_ipython

STUB_REMINDER = "Not attempted: replace the line `raise NotImplementedError()` with your answer."


class _Verdict(AssertionError):
    def _render_traceback_(self) -> list[str]:  # IPython shows these lines instead of the stack
        return str(self).splitlines()


class NotAttempted(_Verdict):
    """There is no answer to check yet."""


class WrongAnswer(_Verdict):
    """The answer is wrong. The message says why, as far as the check can tell."""


def shorten_stub_errors() -> None:
    """Have the running notebook, if any, show the error of nbgrader's stub as one line."""

    def show(shell: Any, kind: type, error: Any, stack: Any, tb_offset: int | None = None) -> None:
        if not error.args:  # or it is some library's own
            error._render_traceback_ = lambda: [STUB_REMINDER]
        # It stays an error, or a test cell that met the stub could earn its points.
        shell.showtraceback((kind, error, stack), tb_offset=tb_offset)

    shell = get_ipython()
    if shell is not None and not shell.custom_exceptions:
        shell.set_custom_exc((NotImplementedError,), show)
