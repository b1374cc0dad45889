"""The page: one model for all but the charts and the opener, so that a change is one message."""

from pathlib import Path
from typing import Any

import ipywidgets as widgets
from anywidget import AnyWidget
from traitlets import Any as AnyTrait, Unicode

from ..._present import count_of, finding, measures_of
from .._base import State
from .._controls import column
from .._script import bundle
from .._sync import take_turns, update
from .._tree import descendants, set_shown
from . import _columns, _messages
from ._budget import BudgetPlot
from ._code import python_code
from ._fields import fields
from ._messages import Message, Offer
from ._plot import FrontierPlot
from ._state import noun_of, work_of

_SCRIPTS = Path(__file__).with_name("scripts")
# What undo and redo would change, by the first of these that differs.
_STEPS = {
    "source": "opening the table",
    "names": "the change of groups",
    "demand": "the change of demand",
    "traffic": "the change of traffic",
    "pins": "the change of pins",
}


class PageModel(AnyWidget):
    """scripts/types.js describes the traits. The page sends requests, and never sets a trait."""

    _esm = bundle(_SCRIPTS / "page.js")
    _css = (_SCRIPTS / "page.css").read_text("utf-8")

    view = AnyTrait().tag(sync=True)
    names = AnyTrait().tag(sync=True)
    cells = AnyTrait().tag(sync=True)
    message = AnyTrait().tag(sync=True)
    reply = Unicode().tag(sync=True)


class Page(widgets.Box):
    """Draws a state. It keeps only what is no part of the work: the open tab, and a message."""

    def __init__(self, opener: widgets.Widget) -> None:
        self.model, self.plot = PageModel().add_class("erlang-parts"), FrontierPlot()
        self.tab, self.code_shown = "trade-off", False
        self._budget: BudgetPlot | None = None
        self._charts = column(self.plot, css="erlang-main")
        self._offers: dict[str, tuple[Offer, ...]] = {}
        super().__init__([self.model, self._charts, opener.add_class("erlang-opener")])
        self.add_class("erlang-page")

    def draw(self, state: State) -> None:
        solved, plan, noun = state["solved"], state["selection"], noun_of(state)
        found = finding(plan, solved.today, members=solved.members, noun=noun)
        table, cells = _columns.table(state, found, measures_of(state["problem"]))
        spots, answer = self._draw_charts(state)
        standing = {"notice": _messages.notice(state), "answer": answer}
        self._offers |= {key: said.offers if said else () for key, said in standing.items()}
        past, future = state["history"].past, state["history"].future
        view = {
            "headline": found.headline,
            "details": " ".join([*_conditions(state), *found.details]),
            "source": _source(state),
            "undo": _step(state, past[-1]) if past else "",
            "redo": _step(state, future[-1]) if future else "",
            "fields": fields(state),
            "tab": self.tab,
            "pins": len(state["pins"]),
            "spots": spots,
            "title": f"{count_of(state['kappa'], noun)} among {_groups(state)}",
            "table": table,
            "code": python_code(state) if self.code_shown else "",
            **{key: said and said.view() for key, said in standing.items()},
        }
        update(self.model, view=view, names=state["names"], cells=cells)

    def say(self, message: Message | None) -> None:
        self._offers["message"] = message.offers if message else ()
        self.model.message = message and message.view()

    def offer(self, label: str, place: str) -> Offer:
        for offer in self._offers.get(place, ()):
            if offer.label == label:
                return offer
        raise ValueError("The plan has changed since that was offered")

    def _draw_charts(self, state: State) -> tuple[list[dict[str, Any]], Message | None]:
        spots = self.plot.draw(state["solved"], state["pins"], state["selection"])
        by_kappa = self.tab == "how many"
        if by_kappa and self._budget is None:  # Two more figures would slow every page's start.
            self._budget = BudgetPlot()
            take_turns(*descendants(self._budget))
            self._charts.children = self.plot, self._budget
        if self._budget is None:
            return [spots], None
        set_shown(self.plot, not by_kappa)
        set_shown(self._budget, by_kappa)
        return self._budget.draw(state) if by_kappa else ([spots], None)


def _groups(state: State) -> str:
    return count_of(len(state["names"]), "groups")


def _source(state: State) -> dict[str, Any] | None:
    if (source := state["source"]) is None:
        return None
    return {"text": f"{source.name} · {_groups(state)}", "warnings": len(source.warnings)}


def _conditions(state: State) -> list[str]:
    if state["demand"] == 1:
        return []
    return [f"All figures are for {100 * state['demand']:.6g}% of the demand."]


def _step(state: State, other: State) -> str:
    name = next((k for k, value in work_of(state).items() if other[k] != value), "")
    if step := next((text for k, text in _STEPS.items() if other[k] != state[k]), None):
        return step
    try:
        return f"the change of {_messages.label_of(name, noun_of(state))}"
    except KeyError:
        return "the last change"
