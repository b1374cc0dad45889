import numpy as np
import pytest

from erlang_widgets import AlgorithmWidget, Problem, erlang_b_derivatives
from erlang_widgets._present import palette
from tests.widgets.helpers import assert_refused, model_count, press, table_rows, text_of


@pytest.fixture
def widget():
    widget = AlgorithmWidget()
    yield widget
    widget.close()


def test_every_step_is_named_and_drawn(widget):
    run = widget.run
    for index, step in enumerate(run.steps):
        assert widget.step == index
        assert widget._listing.value.count('aria-current="step"') == 1
        bars = widget._bars._bars
        np.testing.assert_allclose(bars.y, step.blocking)
        assert [color == palette.ORANGE for color in bars.colors] == step.fixed.tolist()
        np.testing.assert_allclose([widget._bars._cap.y, widget._plot._cap.x], step.max_blocking)
        _, states, servers, _, _, gains = zip(*table_rows(widget._table)[1:-1], strict=True)
        assert [state == "fixed" for state in states] == step.fixed.tolist()
        np.testing.assert_allclose(np.array(servers, float), step.servers, rtol=1e-4)
        exact = -run.traffic * erlang_b_derivatives(run.traffic, step.servers).d_servers
        np.testing.assert_allclose(np.array(gains, float), exact, atol=5e-4)
        assert widget._plot._found.x.size == step.points_found
        assert widget._plot._current.x.size == np.isclose(step.servers.sum(), 90)
        press(widget, "Next ›")
    assert widget.run is run


@pytest.mark.parametrize(
    ("step", "marked", "said", "changes"),
    [
        (1, "Lower", "The cap falls from 26.83% to 25.13%.", ["", "", "", "", ""]),
        (2, "Give", "Harbour, the smallest free group, is now", ["", "", "", "+", "+"]),
        (3, "Share", "from &lt;i&gt;North, Centre and Airport.", ["−", "−", "−", "", "−"]),
        (4, "Check", "is Airport, at 18.15%. That meets the cap", ["", "", "", "", ""]),
        (5, "Record", "Erl more than x*", ["−", "−", "−", "+", ""]),
        (24, "Check", "is Airport, at 19.03%. That is above the cap", ["", "", "", "", ""]),
        (25, "If so", "Airport, the smallest free group", ["", "", "+", "", "+"]),
        (30, "Give", "servers to Airport and Harbour.", ["", "", "+", "+", "+"]),
        (33, "Record", "0.042 Erl more than point 5", ["−", "−", "+", "+", ""]),
    ],
)
def test_a_step_names_its_groups_and_shows_their_changes(widget, step, marked, said, changes):
    widget.traffic = {"<i>North": 50, "Centre": 20, "Airport": 10, "Harbour": 5}
    widget.step = step
    assert widget._listing.value.partition("aria-current")[2].partition(">")[2].startswith(marked)
    assert said in widget._says.value
    assert [row[3][:1] for row in table_rows(widget._table)[1:]] == changes


def test_the_points_drawn_are_on_the_frontier(widget):
    widget.step = -1
    widget.traffic, widget.n_points = [5, 30, 12, 30], 5
    problem, found = Problem([5, 30, 12, 30], 90), widget._plot._found
    assert found.x.size == 5
    np.testing.assert_allclose(found.y, [problem.pareto_point(cap).loss for cap in found.x])


def test_next_point_skips_to_each_point_in_turn(widget):
    for count in range(1, 9):
        press(widget, "Next point »")
        step = widget.run.steps[widget.step]
        assert (step.name, step.points_found) == ("point", count)
    assert widget._skip.disabled
    assert "That is the last" in text_of(widget._says)


@pytest.mark.parametrize(
    ("traffic", "kappa"),
    [([7], 3), ([7, 7], 20), ([1, 100, 60], 120), ([10, 3, 1], 2500), ([1e6, 1e-6], 10)],
)
def test_edges_are_drawn_inside_the_axes(widget, traffic, kappa):
    with widget.hold_trait_notifications():
        widget.traffic, widget.kappa, widget.n_points = traffic, kappa, 2
    plot = widget._plot
    for step in range(len(widget.run.steps)):
        widget.step = step
        assert "nan" not in text_of(widget._says) + text_of(widget._table) + repr(widget)
    assert plot._found.x.size == 2
    for values, axis in ((plot._found.x, plot.x), (plot._found.y, plot.y)):
        assert axis.scale.min < values.min() <= values.max() < axis.scale.max


@pytest.mark.parametrize(
    ("typed", "traffic"),
    [
        ("30, 2.5, 8", (30, 2.5, 8)),
        ("30,2.5,8", (30, 2.5, 8)),
        (" 30\t2.5  8, ", (30, 2.5, 8)),
        ("30; 2,5;8", (30, 2.5, 8)),
        ("30", (30,)),
    ],
)
def test_traffic_is_typed_as_a_list(widget, typed, traffic):
    widget._traffic.control.value = typed
    assert widget.traffic == traffic


@pytest.mark.parametrize(
    ("typed", "message"),
    [("30, x", "not 'x'"), ("", "must be a number"), ("1,200, 30", "two ways"), ("3 0", "above")],
)
def test_bad_typing_gives_a_message_and_keeps_the_run(widget, typed, message):
    run = widget.run
    widget._traffic.control.value = typed
    assert message in text_of(widget._status)
    assert widget.run is run


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("traffic", [], "empty"),
        ("traffic", [5, -1], "must not be negative"),
        ("traffic", None, "traffic must be a sequence"),
        ("kappa", 0, "above zero"),
        ("n_points", 2.5, "whole number"),
        ("n_points", "8", "must be a number"),
        ("n_points", 10**6, "from 1 to 10,000"),
        ("step", -48, "from 0 to 46"),
        ("step", True, "whole number"),
        ("run", None, "read-only"),
    ],
)
def test_a_bad_value_raises_and_changes_nothing(widget, name, value, message):
    assert_refused(widget, name, value, message)


def test_groups_are_labelled_by_name_or_else_by_traffic(widget):
    def labels():
        return list(widget._bars.x.ticks.values())

    widget.traffic = {"North": 50, "Bay": 5}
    widget.traffic = [40, 5]
    assert labels() == ["North", "Bay"]
    widget.traffic = [40, 5, 2.5]
    assert labels() == ["40 Erl", "5 Erl", "2.5 Erl"]


def test_close_frees_every_model():
    before = model_count()
    widget = AlgorithmWidget()
    opened = model_count()
    widget.step, widget.traffic = -1, np.geomspace(20, 2, 9)
    assert model_count() == opened
    widget.close()
    assert model_count() == before


def test_the_points_slider_keeps_its_range_while_it_is_dragged(widget):
    widget.n_points = 50
    slider = widget._points.slider.control
    most = slider.max
    slider.value = 45
    assert (widget.n_points, slider.max) == (45, most)
