"""After any edits, good and bad, FrontierWidget draws what Problem gives for its traits."""

import math
from contextlib import suppress

import numpy as np
from hypothesis import settings, strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule

from erlang_widgets import FrontierWidget, Problem
from erlang_widgets.core import FIELDS
from tests.widgets.helpers import model_count, point_event, press

amounts = st.integers(0, 60) | st.floats(1e-4, 3e3) | st.sampled_from([-1, math.nan, "x", None])
texts = st.sampled_from(["", "0", "1", "2,5", "17", "300", "1e-3", "-4", "abc", "1e30", "<b>"])
shares = st.floats(0, 1)
BUTTONS = ["Add a group", "✕", "Fairest", "Compromise", "Most efficient", "Pin this curve"]


def drawn(axis, values):
    """The natural logs of what a chart's `values` stand for."""
    with np.errstate(divide="ignore"):
        return values * math.log(10) if axis.kind == "log" else np.log(values)


class Edits(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.models = model_count()
        self.w = FrontierWidget()

    def assign(self, name, value):
        with suppress(ValueError, TypeError):
            setattr(self.w, name, value)

    def row(self, share):
        rows = self.w._groups.rows
        return rows[round(share * (len(rows) - 1))]

    @rule(name=st.sampled_from(["kappa", "weights", "min_servers"]), value=amounts)
    def assign_a_number(self, name, value):
        self.assign(name, value)

    @rule(traffic=st.lists(st.integers(0, 60) | st.floats(1e-4, 3e3), max_size=5))
    def assign_traffic(self, traffic):
        self.assign("traffic", traffic)

    @rule(name=st.sampled_from(["traffic", "weights", "current_servers"]), data=st.data())
    def assign_a_column(self, name, data):
        self.assign(name, [data.draw(amounts) for _ in self.w.names])

    @rule(cap=st.none() | st.floats(0, 1.2))
    def assign_the_cap(self, cap):
        self.assign("max_blocking", cap)

    @rule(share=shares, text=texts, column=st.integers(0, 4))
    def type_in_a_row(self, share, text, column):
        list(self.row(share).boxes.values())[column].control.value = text

    @rule(text=texts, cap=st.booleans())
    def type_kappa_or_cap(self, text, cap):
        (self.w._cap if cap else self.w._kappa).box.control.value = text

    @rule(which=st.integers(0, 2), share=shares, to=shares)
    def drag(self, which, share, to):
        slider = (self.w._kappa, self.w._cap, self.row(share))[which].slider.control
        if not slider.disabled:
            slider.value = round(to * slider.max)

    @rule(label=st.sampled_from(BUTTONS))
    def press_a_button(self, label):
        press(self.w, label)

    @rule()
    def tick_whole_servers(self):
        self.w._whole.control.value ^= True

    @rule(name=st.sampled_from(["Plan", "Download", "Python"]))
    def toggle_a_panel(self, name):
        self.w._panels.toggles[name].value ^= True

    @rule(index=st.integers(0, 40))
    def click(self, index):
        point_event(self.w._plot._points, "element_click", index)

    @invariant()
    def draws_its_traits(self):
        w = self.w
        problem = Problem(**{name: getattr(w, name) for name in FIELDS[:7]})
        frontier = problem.frontier()
        try:
            cap = w.max_blocking
            chosen = problem.compromise() if cap is None else problem.pareto_point(cap)
        except ValueError:
            chosen = problem.max_equity()
        assert w.problem == problem
        assert w._whole.control.value == problem.integer

        plot, close = w._plot, {"rtol": 1e-7, "atol": 1e-7}
        rows = np.linspace(0, len(frontier) - 1, plot._points.x.size).round().astype(int)
        for axis, points, ring, measure in (
            (plot.x, plot._points.x, plot._ring.x, "log_worst_blocking"),
            (plot.y, plot._points.y, plot._ring.y, "log_loss"),
        ):
            np.testing.assert_allclose(
                drawn(axis, points), getattr(frontier, measure)[rows], **close
            )
            np.testing.assert_allclose(drawn(axis, ring), getattr(chosen, measure), **close)
            assert axis.scale.min <= points.min() <= points.max() <= axis.scale.max
            assert len(set(axis.ticks.values())) == len(axis.ticks) >= 2
        bars = w._bars.servers.figure.marks[0]
        np.testing.assert_allclose(bars.y, chosen.servers[w._groups.page], **close)

    def teardown(self):
        self.w.close()
        assert model_count() == self.models


TestEdits = Edits.TestCase
TestEdits.settings = settings(max_examples=25, stateful_step_count=25)
