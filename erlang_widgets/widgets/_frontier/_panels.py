"""The panels under the charts. Only the open one is kept up to date, so the others cost nothing."""

import base64
from collections.abc import Callable
from functools import partial
from typing import Any

import bqplot
import ipywidgets as widgets
import numpy as np

from ..._basics import amount, number, percent, signed
from ..._present import escape, html_table
from ...core import Allocation, Frontier
from ...tables import frontier_csv, plan_csv
from .._controls import Attempt, button, column, row
from .._tree import set_shown
from . import _words
from ._state import Cap

_MOST_CELLS = 200_000  # groups × points in a download, which travels inside the page
_MOST_GROUPS_IN_CODE = 2_000


class Panels(widgets.VBox):
    def __init__(
        self,
        attempt: Attempt,
        figure: bqplot.Figure,
        opener: widgets.Widget,
        on_open: Callable[[], object],
    ) -> None:
        self._plan = widgets.HTML().add_class("erlang-table")
        self._links = widgets.HTML().add_class("erlang-links")
        self._code = widgets.HTML().add_class("erlang-code")
        image = button(attempt, "Plot (PNG)", lambda: figure.save_png("frontier.png", scale=2))
        self._panels = {
            "Plan": self._plan,
            "Open a table": opener,
            "Download": row(self._links, image),
            "Python": self._code,
        }
        self.toggles = {name: widgets.ToggleButton(description=name) for name in self._panels}
        for name, toggle in self.toggles.items():
            toggle.observe(partial(self._toggled, name, lambda: attempt(on_open)), "value")
            set_shown(self._panels[name], False)
        super().__init__([row(*self.toggles.values()), column(*self._panels.values())])
        self.add_class("erlang-column")

    def show(self, frontier: Frontier, selection: Allocation, cap: Cap | None, page: slice) -> None:
        if self.toggles["Plan"].value:
            self._plan.value = _plan(selection, cap, page)
        if self.toggles["Download"].value:
            self._links.value = _links(frontier, selection)
        if self.toggles["Python"].value:
            code = "# Too many groups to list. The widget's .problem holds them."
            if len(frontier.problem.names) <= _MOST_GROUPS_IN_CODE:
                code = _words.python_code(frontier.problem, cap)
            self._code.value = f"<pre>{escape(code)}</pre>"

    def _toggled(self, name: str, refresh: Callable[[], object], change: Any) -> None:
        if change.new:
            for other, toggle in self.toggles.items():
                toggle.value = other == name
            refresh()
        set_shown(self._panels[name], change.new)


def _plan(split: Allocation, cap: Cap | None, page: slice) -> str:
    problem, moves, held = split.problem, split.moves, split.at_cap
    with np.errstate(divide="ignore"):
        log_lost = split.log_blocking + np.log(problem.traffic)
    header = ["Group", "Traffic (Erl)", "Servers", "Blocking", "Lost (Erl)", "At the cap"]
    rows = [header if moves is None else [*header, "Move"]]
    for i in range(len(problem.names))[page]:
        servers = f"{split.servers[i]:,.{0 if problem.integer else 3}f}"
        cells = [problem.names[i], number(problem.traffic[i], 6), servers]
        cells += [percent(split.log_blocking[i]), amount(log_lost[i]), "yes" if held[i] else ""]
        rows.append(cells if moves is None else [*cells, signed(moves[i])])
    lost = amount(np.logaddexp.reduce(log_lost))
    return html_table(f"This split loses {lost} Erl. {_words.next_server(split, cap)}", rows)


def _links(frontier: Frontier, selection: Allocation) -> str:
    plan = _link("Plan (CSV)", "plan.csv", plan_csv(selection))
    if frontier.servers.size > _MOST_CELLS:
        return f"{plan} This frontier is too large for the page: use <code>frontier_csv</code>."
    return plan + _link("Frontier (CSV)", "frontier.csv", frontier_csv(frontier))


def _link(label: str, file_name: str, text: str) -> str:
    data = base64.b64encode(text.encode()).decode()
    return f'<a download="{file_name}" href="data:text/csv;base64,{data}">{label}</a>'
