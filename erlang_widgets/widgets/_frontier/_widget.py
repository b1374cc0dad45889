"""The widget itself: its traits, its layout, and which part each change redraws."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any, Self

import bqplot
import ipywidgets as widgets
from traitlets import TraitError

from ..._basics import PerGroup, amount, number, percent
from ..._present import escape
from ...core import Allocation, Frontier, Problem
from .._base import LiveWidget, Result, Setting, State
from .._controls import NumberSlider, button, checkbox, column, row
from .._split_charts import SplitCharts
from .._sync import update
from .._tree import set_class, set_shown
from . import _state, _words
from ._cap import CapControl
from ._groups import GroupTable
from ._open import OpenPanel, Source
from ._panels import Panels
from ._plot import MOST_PINS, FrontierPlot
from ._state import FIELDS, Cap, Pin, cap_of, settings_of

_EXAMPLE = {"North": 50, "Centre": 20, "Harbour": 5}
_EXAMPLE_KAPPA = 80
_MANY_GROUPS, _MANY_SERVERS = 300, 1e5  # from here on, solving may take a second


class FrontierWidget(LiveWidget):
    """The Pareto frontier of a `Problem`, redrawn as its numbers move.

    It takes the arguments of `Problem`, and shows an invented example without them. Each is also
    a trait, with tuples for sequences. A bad value raises, and leaves the widget as it was. To
    change several at once, assign them inside `with widget.hold_trait_notifications():`.

    Attributes:
        max_blocking: The cap that selects a point, or None to follow the compromise. A cap that no
            split meets selects the fairest.
        problem, frontier, selection: Read-only traits for what is shown.

    >>> widget = FrontierWidget({"North": 50, "Centre": 20, "Harbour": 5}, 80, integer=True)
    >>> widget.max_blocking = 0.13
    >>> widget.selection.servers
    array([51, 22,  7])
    >>> widget.close()
    """

    traffic = Setting[tuple[float, ...]]()
    kappa = Setting[float]()
    names = Setting[tuple[str, ...]]()
    integer = Setting[bool]()
    weights = Setting[tuple[float, ...] | None]()
    min_servers = Setting[tuple[float, ...] | None]()
    current_servers = Setting[tuple[float, ...] | None]()
    max_blocking = Setting[Cap | None]()

    problem = Result[Problem]()
    frontier = Result[Frontier]()
    selection = Result[Allocation]()

    def __init__(
        self,
        traffic: PerGroup | None = None,
        kappa: float | None = None,
        *,
        names: Iterable[object] | None = None,
        integer: bool = False,
        weights: PerGroup | None = None,
        min_servers: PerGroup | None = None,
        current_servers: PerGroup | None = None,
        max_blocking: Cap | None = None,
        **box_options: Any,
    ) -> None:
        if isinstance(traffic, Problem):
            raise TypeError("traffic is a Problem: use FrontierWidget.from_problem(problem)")
        if traffic is None:
            traffic, kappa = _EXAMPLE, _EXAMPLE_KAPPA if kappa is None else kappa
        elif kappa is None:
            raise TypeError("kappa is missing: give the number of servers to split")
        values = (traffic, kappa, names, integer, weights, min_servers, current_servers)
        settings = dict(zip(FIELDS, values, strict=True), max_blocking=max_blocking)
        super().__init__(settings, **box_options)

    @classmethod
    def from_problem(cls, problem: Problem, **options: Any) -> Self:
        """A widget that shows `problem`. `options` are other keywords of the constructor."""
        if not isinstance(problem, Problem):
            raise TypeError(f"problem must be a Problem, not {type(problem).__name__}")
        return cls(**(settings_of(problem) | options))

    @property
    def figure(self) -> bqplot.Figure:
        """The frontier's figure. On a log axis, its marks hold base-10 logarithms."""
        return self._plot.figure

    def pin(self) -> None:
        """Keep the present curve in the plot, to compare others with. The last four are kept."""
        pins, problem = self._state["pins"], self.problem
        if all(pin.frontier.problem != problem for pin in pins):
            name = f"κ = {number(problem.kappa, 6)}, {number(problem.traffic.sum())} Erl"
            self._change(pins=(*pins, Pin(name, self.frontier))[-MOST_PINS:])

    def clear_pins(self) -> None:
        """Remove the pinned curves."""
        self._change(pins=())

    def _snapshot(self) -> State:
        """The work in the page, small and fit to pickle. `app` stores it after every change."""
        return {name: self._state[name] for name in (*FIELDS, "max_blocking", "pins")}

    def _restore(self, snapshot: State) -> None:
        self._change(**snapshot)

    def _resolve(self, state: State, changes: State) -> State:
        return _state.resolve(state, changes)

    def _is_slow(self, changes: State) -> bool:
        size, kappa = len(self.traffic), self.kappa
        with suppress(TypeError, ValueError, OverflowError):  # resolving will report these
            size = len(changes.get("traffic", self.traffic))
            kappa = float(changes.get("kappa", kappa))
        large_whole = changes.get("integer", self.integer) is True and kappa > _MANY_SERVERS
        return size > _MANY_GROUPS or large_whole or super()._is_slow(changes)

    def _build(self) -> Sequence[widgets.Widget]:
        attempt = self._attempt
        self._kappa = NumberSlider(attempt, "Servers κ", self._setter("kappa"), positive=True)
        self._kappa.slider.control.add_class("erlang-kappa")
        self._whole = checkbox(attempt, "Whole servers", self._set_whole)
        self._load = widgets.HTML().add_class("erlang-hint")
        self._groups = GroupTable(attempt, self._change, lambda: self._draw({"selection"}))

        self._plot = FrontierPlot(attempt, self._select)
        self._cap = CapControl(attempt, self._set_cap)
        self._unpin = button(attempt, "Clear pins", self.clear_pins)
        choices = row(
            button(attempt, "Fairest", lambda: self._select(self.frontier[-1])),
            button(attempt, "Compromise", lambda: self._select(None)),
            button(attempt, "Most efficient", lambda: self._change(max_blocking=1.0)),
            button(attempt, "Pin this curve", self.pin, "Keep it in the plot, to compare with"),
            self._unpin,
        )
        self._says = widgets.HTML()
        self._bars = SplitCharts()
        self._lower_status = widgets.HTML()
        opener = OpenPanel(self._attempt_below, self._lower_status, self._open)
        self._panels = Panels(attempt, self.figure, opener, self._show_panels)

        inputs = (self._kappa, row(self._whole.control, self._load), self._groups, self._status)
        side = column(*inputs, css="erlang-side")
        self._groups.extras.observe(lambda c: set_class(side, "erlang-extras", c.new), "value")
        main = column(self._plot, self._cap, choices, css="erlang-main")
        top = row(side, main, css="erlang-split")
        return top, self._says, self._bars, self._panels

    def _draw(self, changed: set[str]) -> None:
        solved, pins, selection = self._state["solved"], self._state["pins"], self.selection
        if changed & {"problem", "pins"}:
            self._plot.show_frontier(solved, pins)
        self._plot.show_selection(selection)
        self._groups.show(self.problem)
        if changed & {"problem", "selection", "max_blocking"}:
            self._show_split(selection, solved.today)
            self._show_words(selection, solved.today)
            self._show_panels()
        self._kappa.show(self.kappa, whole=self.integer, typical=0.6 * self.problem.traffic.sum())
        self._cap.show(self.frontier, selection, self.max_blocking)
        self._whole.show(self.integer)
        self._load.value = _words.load(self.problem)
        self._lower_status.value = ""
        set_shown(self._unpin, bool(pins))

    def _summary(self) -> str:
        size, split = len(self.names), self.selection
        whole = " whole" * self.integer
        return (
            f"{size} group{'s' * (size != 1)}, κ = {number(self.kappa, 7)}{whole}; selected: "
            f"loss {amount(split.log_loss)}, worst blocking {percent(split.log_worst_blocking)}"
        )

    def _show_split(self, split: Allocation, today: Allocation | None) -> None:
        page = self._groups.page
        self._bars.show(
            self.names[page],
            split.servers[page],
            split.log_blocking[page],
            split.at_cap[page],
            None if today is None else (today.servers[page], today.log_blocking[page]),
        )

    def _show_words(self, split: Allocation, today: Allocation | None) -> None:
        paragraphs = [("says", _words.cost(self.frontier, split))]
        if shortfall := self._state["shortfall"]:
            paragraphs.insert(0, ("note", f"{shortfall} The fairest split is selected."))
        if today is not None:
            more = _words.next_server(split, self.max_blocking)
            paragraphs += [("says", f"{_words.against_today(self.frontier, split, today)} {more}")]
        tags = (f'<p class="erlang-{kind}">{escape(text)}</p>' for kind, text in paragraphs)
        update(self._says, value="".join(tags))

    def _show_panels(self) -> None:
        with self._busy(len(self.names) > _MANY_GROUPS):
            self._panels.show(self.frontier, self.selection, self.max_blocking, self._groups.page)

    def _select(self, point: Allocation | None) -> None:
        self._set_cap(None if point is None else cap_of(point))

    def _set_cap(self, cap: Cap | None) -> None:
        try:
            self.max_blocking = cap
        except TraitError:
            if cap is not None or self.max_blocking is not None:
                raise
            # A linked number box cannot hold None, so it gets the compromise's own cap.
            self.max_blocking = cap_of(self.selection)

    def _set_whole(self, whole: bool) -> None:
        old = self.kappa
        self._change(integer=whole, kappa=max(1, round(old)) if whole else old)
        if self.kappa != old:
            self._say(f"κ was rounded from {old:.10g} to {self.kappa:.10g}.")

    def _attempt_below(self, action: Callable[[], object]) -> bool:
        """For opening a table, from where the status line may have scrolled out of sight."""
        try:
            return self._attempt(action)
        finally:
            self._lower_status.value, self._status.value = self._status.value, ""

    def _open(self, source: Source) -> None:
        with self._busy():
            problem, note = source.read(self.problem)
            self._change(**settings_of(problem), max_blocking=None)
        self._say(f"Read {source.name}: {_words.load(problem)}.{note}")
