"""What every widget shares: traits that change together or not at all, a status line, closing."""

import os
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from importlib.resources import files
from typing import Any, Literal, TypeVar

import ipywidgets as widgets
from traitlets import Bunch, TraitType

from .._present import escape
from ..core import ConvergenceError
from ._chart import Chart
from ._sync import together
from ._tree import close_all, descendants

_T = TypeVar("_T")
_SLOW_SECONDS = 0.4
_CSS = files(__package__).joinpath("style.css").read_text(encoding="utf-8")

State = dict[str, Any]


class Setting(TraitType[_T, Any]):
    """A trait of a `LiveWidget`. Assigning to it goes through the widget's `_resolve`."""

    def get(self, obj: Any, cls: Any = None) -> Any:
        return (obj._held if obj._held and self.name in obj._held else obj._state)[self.name]

    def set(self, obj: Any, value: Any) -> None:
        obj._change(**{str(self.name): value})


class Result(Setting[_T]):
    """A read-only trait that `_resolve` works out from the settings."""

    read_only = True


class LiveWidget(widgets.VBox):
    """A box that shows a state. Subclasses supply `_resolve`, `_build`, `_draw` and `_summary`.

    A change is resolved in full before anything is stored, so a bad value raises and leaves the
    widget as it was, and an observer of any trait finds all the others current.
    """

    _held: State | None = None
    _parts: Sequence[widgets.Widget] = ()
    _seconds = 0.0

    def __init__(self, settings: State, **box_options: Any) -> None:
        for name in box_options:
            if name == "children" or name not in widgets.VBox.class_trait_names():
                raise TypeError(f"{type(self).__name__} has no argument {name!r}")
        started = time.perf_counter()
        self._state = self._resolve({}, settings)
        self._seconds = time.perf_counter() - started
        super().__init__(**box_options)
        self.add_class("erlang-widget")
        self._status = widgets.HTML().add_class("erlang-status")
        style = widgets.HTML(f"<style>{_CSS}</style>").add_class("erlang-hidden")
        self.children = (style, *self._build())
        self._parts = self.children if "layout" in box_options else (*self.children, self.layout)
        self._draw(set(self._state))

    def _resolve(self, state: State, changes: State) -> State:
        """The state after `changes` to `state`, which is empty at first. It raises on bad input.

        The state holds every Setting and Result, and may hold more. This touches no widget.
        """
        raise NotImplementedError

    def _build(self) -> Sequence[widgets.Widget]:
        """Make the children once, with `self._status` somewhere among them."""
        raise NotImplementedError

    def _draw(self, changed: set[str]) -> None:
        """Bring the charts and controls up to date. `changed` names parts of the state."""
        raise NotImplementedError

    def _summary(self) -> str:
        """A short line about the state, in digits that are the same on every machine."""
        raise NotImplementedError

    def _is_slow(self, changes: State) -> bool:
        """Whether `changes` may take long enough to need a busy sign."""
        return self._seconds > _SLOW_SECONDS

    def _change(self, **changes: Any) -> None:
        if self._held is not None:
            self._held |= changes
            return
        if self.comm is None:
            raise RuntimeError(f"this {type(self).__name__} is closed")
        old = self._state
        with self._busy(self._is_slow(changes)):
            started = time.perf_counter()
            new = self._state = self._resolve(old, changes)
            changed = [name for name in new if not _same(old[name], new[name])]
            self._say("")
            with together():
                self._draw(set(changed))
            if changed:
                self._seconds = time.perf_counter() - started
        for name in filter(self.has_trait, changed):
            if self._state[name] is new[name]:  # or an observer has since changed it again
                change = Bunch(name=name, old=old[name], new=new[name], owner=self, type="change")
                self.notify_change(change)

    @contextmanager
    def hold_trait_notifications(self) -> Iterator[None]:
        """Gather the assignments in a `with` block, and apply them as one change at its end."""
        if self._held is not None:
            yield
            return
        changes = self._held = {}
        try:
            with super().hold_trait_notifications():
                yield
        finally:
            self._held = None
        if changes:
            self._change(**changes)

    def _setter(self, name: str) -> Callable[[Any], None]:
        return lambda value: self._change(**{name: value})

    def _attempt(self, action: Callable[[], object]) -> bool:
        """Run what a control asks for. The page shows no exceptions, so the status line does."""
        try:
            action()
        except (ValueError, TypeError, ConvergenceError) as error:
            self._say(str(error), "error")
        except Exception as error:
            self._say(f"{type(error).__name__}: {error}", "error")
            raise
        else:
            return True
        return False

    def _say(self, text: str, kind: Literal["note", "error", "busy"] = "note") -> None:
        role = "alert" if kind == "error" else "status"
        self._status.value = text and f'<p role="{role}" class="erlang-{kind}">{escape(text)}</p>'

    @contextmanager
    def _busy(self, slow: bool = True) -> Iterator[None]:
        if not slow or "erlang-working" in self._dom_classes:
            yield
            return
        self.add_class("erlang-working")
        try:
            yield
        finally:
            self.remove_class("erlang-working")

    def close(self) -> None:
        """Close the widget and every model that it made."""
        parts, self._parts = self._parts, ()
        super().close()
        close_all(*parts)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._summary()})"

    def _repr_mimebundle_(self, **options: Any) -> Mapping[str, Any]:
        bundle = {**super()._repr_mimebundle_(**options), "text/plain": repr(self)}
        # Set while stored notebooks are refreshed. A live display does not pay for a picture.
        if os.environ.get("ERLANG_WIDGETS_PICTURES"):
            from ._picture import picture

            charts = [w for w in descendants(self, shown_only=True) if isinstance(w, Chart)]
            bundle["image/png"] = picture(charts, repr(self))
        return bundle


def _same(old: Any, new: Any) -> bool:
    return old is new or (old == new) is True
