"""What the widgets that walk through a trace share: the problem, the step, and their controls."""

from collections.abc import Callable
from numbers import Integral

import ipywidgets as widgets

from .._basics import Roster, traffic_and_roster
from ._base import State
from ._controls import Attempt, Bound, button, row


def resolve_groups(state: State, changes: State) -> State:
    """The traffic as a tuple, and any names that it came with. They last while the groups do."""
    if "traffic" not in changes:
        return {}
    traffic, _ = traffic_and_roster(changes["traffic"], None)
    _, roster = Roster(state.get("names", ())).after(changes["traffic"])
    names = roster.names if roster else ()
    return {"traffic": tuple(traffic.tolist()), "names": names}


def group_labels(state: State) -> list[str]:
    """Each group's name, or else its traffic."""
    return list(state["names"]) or [f"{traffic:.4g} Erl" for traffic in state["traffic"]]


def resolve_step(state: State, changes: State, last: int) -> State:
    """The step in a trace that ends at `last`. One that was at the end stays at the end."""
    if "step" not in changes:
        at_end = state["step"] == state["last"]
        return {"step": last if at_end else min(state["step"], last), "last": last}
    step = changes["step"]
    if isinstance(step, bool) or not isinstance(step, Integral):
        raise TypeError(f"step must be a whole number, not {step!r:.60}")
    if not -last - 1 <= int(step) <= last:
        raise ValueError(f"step must be from 0 to {last}, or -1 for the last, not {step}")
    return {"step": int(step) % (last + 1), "last": last}


class Stepper(widgets.Box):
    """Back, Next, play and a slider. The page times the playing, so the kernel stays free."""

    def __init__(
        self, attempt: Attempt, noun: str, on_change: Callable[[int], object], *, interval: int
    ) -> None:
        """`noun` names a place in the trace, and `interval` is its milliseconds when playing."""
        self._noun, self._step, self._last = noun, 0, 0

        def go_to(step: int) -> None:
            on_change(max(0, min(step, self._last)))  # A click may be older than the trace.

        self._back = button(attempt, "‹ Back", lambda: go_to(self._step - 1), "One step back")
        self._next = button(attempt, "Next ›", lambda: go_to(self._step + 1), "One step on")
        self._next.button_style = "primary"
        player = widgets.Play(interval=interval, show_repeat=False, layout={"width": "auto"})
        slider = widgets.IntSlider(readout=False).add_class("erlang-slider")
        self._movers = [Bound(attempt, control, go_to) for control in (player, slider)]
        self._place = widgets.HTML(
            layout={"flex": "none", "min_width": "130px", "margin": "0 0 0 8px"}
        )
        scrubber = row(slider, self._place, css="erlang-field")
        scrubber.layout.padding = "0 0 0 8px"  # The handle overhangs its track.
        super().__init__([self._back, self._next, player, scrubber])
        self.add_class("erlang-row").add_class("erlang-stepper")

    def add_button(self, skip: widgets.Button) -> None:
        """Put a way to skip ahead after Next."""
        self.children: tuple[widgets.Widget, ...] = (*self.children[:2], skip, *self.children[2:])

    def show(self, step: int, last: int) -> None:
        self._step, self._last = step, last
        for mover in self._movers:
            mover.show(step, max=max(last, 1))
        self._back.disabled, self._next.disabled = step == 0, step == last
        # How long a run is, is often what the student is asked to predict.
        self._place.value = f"{self._noun} {step:,}" + ", the last" * (step == last)
