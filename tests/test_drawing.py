import math
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, strategies as st
from matplotlib.figure import Figure

from erlang_widgets import FrontierWidget, Problem
from erlang_widgets._present import extent, ticks

CELLS = {"North": 50, "Centre": 20, "Harbour": 5}


def read(label):
    return Decimal(label.replace("−", "-").replace(",", ""))


@given(st.floats(-30, 12), st.floats(-17, 3), st.sampled_from([-1, 1]))
def test_linear_ticks_say_where_they_are(power, narrowness, sign):
    start = sign * 10**power
    low, high = extent([start, start + abs(start) * 10**narrowness])
    marks = ticks(low, high, "number")
    assert 2 <= len(marks) <= 7
    for at, label in marks.items():
        assert float(read(label)) == at
        assert low - 1e-6 * (high - low) <= at <= high + 1e-6 * (high - low)


@given(st.floats(-1e6, 100), st.floats(-12, 5))
def test_log_ticks_say_where_they_are(start, width):
    low, high = extent([start, start + 10**width])
    marks = ticks(low, high, "log")
    assert 2 <= len(marks) <= 7
    for at, label in marks.items():
        assert float(read(label).log10()) == pytest.approx(at, abs=1e-3 * (high - low))


def test_percent_ticks_stop_at_a_hundred():
    assert list(ticks(0.42, 1.3, "percent").values()) == ["60%", "80%", "100%"]


def test_a_report_figure_holds_the_frontier_and_its_named_points():
    problem = Problem(CELLS, 80, integer=True, current_servers=[52, 20, 8])
    frontier, plan = problem.frontier(), problem.pareto_point(0.13)
    (ax,) = frontier.plot(selection=plan).axes
    lines = {line.get_label(): line.get_xydata() for line in ax.lines}
    np.testing.assert_allclose(lines["Whole servers"].T, [frontier.worst_blocking, frontier.loss])
    for label, point in {"Selected": plan, "Today": problem.evaluate([52, 20, 8])}.items():
        np.testing.assert_allclose(lines[label], [[point.worst_blocking, point.loss]])
    assert ax.get_ylabel() == "Lost traffic (Erl)"


def test_a_report_figure_on_given_axes_survives_underflow():
    frontier, ax = Problem([10, 3], 2000).frontier(), Figure().add_subplot()
    assert frontier.plot(ax) is ax.figure
    np.testing.assert_allclose(ax.lines[0].get_xdata(), frontier.log_worst_blocking / math.log(10))


def test_a_widget_has_a_still_picture_only_when_notebooks_are_refreshed(monkeypatch):
    widget = FrontierWidget([50, 20, 5], 80, names=[r"$\oops{$", "<b>", "c"])
    assert "image/png" not in widget._repr_mimebundle_()
    monkeypatch.setenv("ERLANG_WIDGETS_PICTURES", "1")
    assert widget._repr_mimebundle_()["image/png"].startswith("iVBORw0KGgo")
    widget.close()
