"""The table of groups: a page of rows, each with a name, a traffic and the optional columns."""

from collections.abc import Callable
from functools import partial

import ipywidgets as widgets

from ...core import Problem
from .._controls import Attempt, Slider, TextBox, button, read_number, row, write_number
from .._tree import close_all, set_shown
from ._state import COLUMNS, fresh_names, settings_of

PAGE_SIZE = 25

_LABELS = {
    "names": "Name",
    "traffic": "Traffic (Erl)",
    "weights": "Weight",
    "min_servers": "Minimum servers",
    "current_servers": "Servers today",
}
_HEADER = """<div class="erlang-heads"><span class="erlang-name">Group</span>
<span class="erlang-grow">Traffic (Erl)</span>
<span class="erlang-extra" title="What a lost erlang costs in this group">Weight</span>
<span class="erlang-extra" title="The fewest servers that this group may get">Min.</span>
<span class="erlang-extra" title="The servers that this group has now">Today</span></div>"""


class GroupTable(widgets.VBox):
    def __init__(
        self, attempt: Attempt, change: Callable[..., object], on_page: Callable[[], object]
    ) -> None:
        """`change` takes the problem's arguments as keywords. `on_page` follows a page turn."""
        self._attempt, self._change, self._on_page = attempt, change, on_page
        self._first, self._had_extras = 0, False
        self.rows: list[_Row] = []
        # Rows share these, which cuts the models that the page must load to a third.
        self._shared = {
            "layout": widgets.Layout(),
            "text": widgets.widget_string.TextStyle(),
            "slider": widgets.SliderStyle(),
            "button": widgets.ButtonStyle(),
        }
        self._list = widgets.VBox().add_class("erlang-rows")
        self.extras = widgets.ToggleButton(
            description="More columns", tooltip="Weights, minimum servers and today's servers"
        )
        self._back = button(attempt, "‹", partial(self._turn, -1), "Previous page")
        self._next = button(attempt, "›", partial(self._turn, 1), "Next page")
        self._place = widgets.HTML()
        self._pager = row(self._back, self._place, self._next)
        add = button(attempt, "Add a group", self._add)
        header = widgets.HTML(_HEADER).add_class("erlang-hint")
        super().__init__([header, self._list, row(add, self.extras, self._pager)])

    @property
    def page(self) -> slice:
        return slice(self._first, self._first + PAGE_SIZE)

    def show(self, problem: Problem) -> None:
        self._problem, size = problem, len(problem.names)
        self._first = min(self._first, (size - 1) // PAGE_SIZE * PAGE_SIZE)
        self._resize(min(PAGE_SIZE, size - self._first))
        typical = problem.traffic[problem.traffic > 0].min()
        for offset, group in enumerate(self.rows):
            group.show(problem, self._first + offset, typical)

        has_extras = any(getattr(problem, column) is not None for column in COLUMNS)
        if has_extras and not self._had_extras:
            self.extras.value = True
        self._had_extras = has_extras
        last = self._first + len(self.rows)
        self._place.value = f"{self._first + 1:,}–{last:,} of {size:,}"
        self._back.disabled, self._next.disabled = self._first == 0, last == size
        set_shown(self._pager, size > PAGE_SIZE)

    def edit(self, column: str, index: int, value: object) -> None:
        values = settings_of(self._problem)[column] or (COLUMNS[column],) * len(self._problem.names)
        values = (*values[:index], value, *values[index + 1 :])
        unused = column in COLUMNS and set(values) == {COLUMNS[column]}
        self._change(**{column: None if unused else values})

    def remove(self, index: int) -> None:
        settings = settings_of(self._problem)
        columns = {name: settings[name] for name in _LABELS if settings[name] is not None}
        self._change(**{k: (*v[:index], *v[index + 1 :]) for k, v in columns.items()})

    def _add(self) -> None:
        names, traffic = self._problem.names, self._problem.traffic
        first, self._first = self._first, len(names) // PAGE_SIZE * PAGE_SIZE
        modest = float(f"{traffic[traffic > 0].min():.1g}")
        try:
            self._change(traffic=[*traffic, modest], names=[*names, *fresh_names(names, 1)])
        except Exception:
            self._first = first
            raise

    def _turn(self, pages: int) -> None:
        self._first = max(0, self._first + pages * PAGE_SIZE)
        self._on_page()

    def _resize(self, size: int) -> None:
        if size == len(self.rows):
            return
        dropped, kept = self.rows[size:], self.rows[:size]
        added = [_Row(self._attempt, self, self._shared) for _ in range(size - len(kept))]
        self._list.children = self.rows = kept + added
        close_all(*dropped, keep=tuple(self._shared.values()))


class _Row(widgets.Box):
    def __init__(self, attempt: Attempt, table: GroupTable, shared: dict[str, widgets.Widget]):
        self._table, layout = table, shared["layout"]
        self.boxes = {
            column: TextBox(
                attempt, label, partial(self._typed, column), layout=layout, style=shared["text"]
            )
            for column, label in _LABELS.items()
        }
        self.slider = Slider(
            attempt,
            lambda value: table.edit("traffic", self._index, value),
            layout=layout,
            style=shared["slider"],
        )
        self.remove = button(
            attempt,
            "✕",
            lambda: table.remove(self._index),
            "Remove this group",
            layout=layout,
            style=shared["button"],
        ).add_class("erlang-remove")
        name, traffic, *extras = (box.control for box in self.boxes.values())
        name.add_class("erlang-name")
        for column, box in zip(COLUMNS, extras, strict=True):
            box.add_class("erlang-extra").placeholder = write_number(COLUMNS[column])
        super().__init__([name, self.slider.control, traffic, *extras, self.remove], layout=layout)
        self.add_class("erlang-field")

    def show(self, problem: Problem, index: int, typical: float) -> None:
        self._index, self._name = index, problem.names[index]
        traffic = float(problem.traffic[index])
        self.boxes["names"].show(self._name)
        self.boxes["traffic"].show(write_number(traffic))
        for column in COLUMNS:
            values = getattr(problem, column)
            self.boxes[column].show("" if values is None else write_number(values[index]))
        self.slider.show_value(traffic, typical=0.0 if traffic else typical)
        self.remove.disabled = len(problem.names) == 1

    def _typed(self, column: str, text: str) -> None:
        value: object = text
        if column in COLUMNS and not text.strip():
            value = COLUMNS[column]
        elif column != "names":
            value = float(read_number(text, f"{_LABELS[column]} of {self._name!r:.40}"))
        self._table.edit(column, self._index, value)
