"""The panel that reads a problem from an uploaded file or from pasted cells."""

import inspect
import io
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import ipywidgets as widgets

from ...core import Problem
from ...tables import WHOLE_COLUMN, MissingKappaError, read_problem
from .._controls import Attempt, button, column, row
from .._tree import close_all, set_shown

_KEYWORDS = [
    name
    for name, parameter in inspect.signature(read_problem).parameters.items()
    if parameter.kind is parameter.KEYWORD_ONLY and name != "integer"
]
_EXAMPLES = {"rate_unit": "such as h", "holding_unit": "such as min", "decimal": ". or ,"}
_HELP = (
    "One row for each group, with its traffic in erlangs, or its arrival rate and holding time. "
    "CSV, TSV or xlsx, up to 8 MB. A larger upload is lost on its way: press Reset, and read the "
    "file with <code>read_problem</code>."
)


class Source(NamedTuple):
    """A table from the page, with the keywords that its reader was given."""

    name: str
    content: bytes | str
    options: dict[str, Any]

    def read(self, shown: Problem) -> tuple[Problem, str]:
        """The problem, and a note. What the table is silent on stays as it is in `shown`."""
        try:
            problem, note = self._read(), ""
        except MissingKappaError:
            problem = self._read(shown.kappa)
            note = f" It gives no κ, so κ stays at {shown.kappa:.10g}."
        content = self.content.encode() if isinstance(self.content, str) else self.content
        if shown.integer and WHOLE_COLUMN.encode() not in content:
            with suppress(ValueError):  # its κ or its minimums may rule whole servers out
                problem = problem.replace(integer=True)
        return problem, note

    def _read(self, kappa: float | None = None) -> Problem:
        content = self.content
        file = io.StringIO(content) if isinstance(content, str) else io.BytesIO(content)
        return read_problem(file, kappa, **self.options)


class OpenPanel(widgets.VBox):
    def __init__(
        self, attempt: Attempt, status: widgets.HTML, on_open: Callable[[Source], object]
    ) -> None:
        """`status` is where `attempt` reports."""
        self._attempt, self._on_open = attempt, on_open
        self._last: tuple[bytes | str, str] = ("", "")
        self._slot = row(self._new_upload())
        self.pasted = widgets.Textarea(
            placeholder="Or paste cells from a spreadsheet here", rows=4
        ).add_class("erlang-paste")
        self.options = {
            name: widgets.Text(description=name, placeholder=_EXAMPLES.get(name, "")).add_class(
                "erlang-option"
            )
            for name in _KEYWORDS
        }
        self._remedies = column(
            widgets.HTML("Fill in only what the message asks for.").add_class("erlang-hint"),
            row(*self.options.values()),
            row(button(attempt, "Read again", lambda: self._read(*self._last))),
        )
        set_shown(self._remedies, False)
        paste = button(attempt, "Use pasted cells", self._read_pasted)
        reset = button(attempt, "Reset", self._reset, "Start afresh after a failed upload")
        hint = widgets.HTML(_HELP).add_class("erlang-hint")
        sources = (row(self._slot, reset), self.pasted, row(paste))
        super().__init__([hint, *sources, status, self._remedies])
        self.add_class("erlang-column")

    @property
    def upload(self) -> widgets.FileUpload:
        return self._slot.children[0]

    def _new_upload(self) -> widgets.FileUpload:
        upload = widgets.FileUpload(description="Upload a table", accept=".csv,.tsv,.txt,.xlsx")
        upload.observe(self._uploaded, "value")
        return upload

    def _reset(self) -> None:
        old, self._slot.children = self.upload, [self._new_upload()]
        close_all(old)

    def _uploaded(self, change: Any) -> None:
        if change.new:
            file = change.new[0]
            change.owner.value = ()  # or the same file could not be sent twice
            self._attempt(lambda: self._read_new(bytes(file["content"]), file["name"]))

    def _read_pasted(self) -> None:
        if not self.pasted.value.strip():
            raise ValueError("There is nothing to read: paste cells into the box first.")
        self._read_new(self.pasted.value, "the pasted cells")

    def _read_new(self, content: bytes | str, name: str) -> None:
        # A unit that was stated for one table would be a guess for the next.
        if (content, name) != self._last:
            for box in self.options.values():
                box.value = ""
        self._last = content, name
        self._read(content, name)

    def _read(self, content: bytes | str, name: str) -> None:
        options: dict[str, Any] = {}
        for keyword, box in self.options.items():
            if text := box.value.strip():
                options[keyword] = int(text) if text.isdecimal() else text

        set_shown(self._remedies, True)
        self._on_open(Source(name, content, options))
        set_shown(self._remedies, bool(options))
