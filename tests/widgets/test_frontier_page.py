"""FrontierWidget through its controls, as the page drives them."""

import base64
import io
import re
from datetime import UTC, datetime

import numpy as np
import pytest

from erlang_widgets import Problem, plan_csv, read_problem
from erlang_widgets.widgets._frontier._words import python_code
from tests.widgets.helpers import point_event, press, text_of

CELLS = {"North": 50, "Centre": 20, "Harbour": 5}
ODD_NAMES = ["=SUM(A1)", "<b>x</b> & $a$", 'it\'s "a b"\\' * 9]


def type_in(w, row, column, text):
    w._groups.rows[row].boxes[column].control.value = text


def opener(w):
    w._panels.toggles["Open a table"].value = True
    return w._panels._panels["Open a table"]


def upload(w, content):
    file = {"name": "t.csv", "type": "", "size": len(content), "content": memoryview(content)}
    opener(w).upload.set_trait("value", [{**file, "last_modified": datetime.now(UTC)}])


def test_showing_keeps_exact_numbers(frontier_widget):
    w = frontier_widget([12.3456789012345, 0.004, 1e6], 1000017.123456789)
    type_in(w, 2, "traffic", "999999,5")
    assert w.traffic == (12.3456789012345, 0.004, 999999.5)
    assert w.kappa == 1000017.123456789


def test_a_slider_keeps_its_range_under_the_hand_and_adapts_to_a_typed_value(frontier_widget):
    w = frontier_widget(CELLS, 80)
    slider = w._kappa.slider.control
    stops = slider.max
    slider.value = stops
    assert (w.kappa, slider.max, w._kappa.box.control.value) == (160, stops, "160")
    slider.value = slider.min
    assert (w.kappa, slider.max) == (0.5, stops)
    w._kappa.box.control.value = "5000"
    slider.value += 1
    assert 5000 < w.kappa < 5100


@pytest.mark.parametrize(
    ("column", "text", "says"),
    [
        ("traffic", "many", "Traffic (Erl) of 'Centre' must be a number, not 'many'"),
        ("traffic", "", "must be a number"),
        ("traffic", "nan", "must be a number"),
        ("traffic", "1e999", "finite"),
        ("traffic", "1,234", "two ways"),
        ("traffic", "-3", "('Centre') must not be negative"),
        ("weights", "0", "above zero"),
        ("min_servers", "81", "more than kappa"),
    ],
)
def test_a_bad_entry_gets_a_message_and_loses_nothing(frontier_widget, column, text, says):
    w = frontier_widget(CELLS, 80)
    problem, drawn = w.problem, w.figure.marks[0].y
    type_in(w, 1, column, text)
    assert says in text_of(w._status)
    assert w.problem is problem
    assert w.figure.marks[0].y is drawn
    type_in(w, 1, column, "2")
    assert getattr(w, column)[1] == 2
    assert w._status.value == ""


def test_optional_columns_come_and_go(frontier_widget):
    w = frontier_widget(CELLS, 80)
    type_in(w, 2, "weights", "3")
    assert w.weights == (1, 1, 3)
    type_in(w, 2, "weights", "")
    assert w.weights is None


def test_adding_removing_and_paging(frontier_widget):
    w = frontier_widget(np.arange(1, 26), 400, current_servers=np.arange(25))
    press(w, "Add a group")
    assert (len(w.names), len(w._groups.rows), w.current_servers[-1]) == (26, 1, 0)
    type_in(w, 0, "names", "Last")
    assert list(w._bars.servers.x.ticks.values()) == ["Last"]
    press(w, "‹")
    press(w, "✕")
    assert (w.names[0], w.names[-1], w.current_servers[0]) == ("Group 2", "Last", 1)
    np.testing.assert_array_equal(w._bars.servers.figure.marks[0].y, w.selection.servers)


def test_whole_servers_rounds_kappa_and_says_so(frontier_widget):
    w = frontier_widget(CELLS, 80.7)
    w._whole.control.value = True
    assert (w.integer, w.kappa) == (True, 81)
    assert "rounded from 80.7 to 81" in text_of(w._status)
    np.testing.assert_array_equal(w._plot._points.y.round(9), w.frontier.loss.round(9))
    assert w._plot._curve.y.min() < w.frontier.loss.min()


@pytest.mark.parametrize("integer", [False, True])
def test_a_click_selects_that_very_point(frontier_widget, integer):
    w = frontier_widget(np.geomspace(100, 2, 8), 250, integer=integer)
    for index, point in enumerate(list(w.frontier)[:: 1 if integer else 3]):
        point_event(w._plot._points, "element_click", index)
        np.testing.assert_allclose(w.selection.servers, point.servers, atol=1e-6)
    point_event(w._plot._named, "element_click", 2)
    assert w.max_blocking is None


def test_tooltips(frontier_widget):
    w = frontier_widget([50, 20, 5], 80, names=ODD_NAMES)
    point_event(w._plot._named, "hover", 0)
    assert text_of(w._plot._tip) == "Most efficientWorst blocking: 25.67%Lost traffic: 7.149 Erl"
    point_event(w._bars.servers.figure.marks[0], "hover", 1)
    assert text_of(w._bars._tip).startswith(ODD_NAMES[1])


@pytest.mark.parametrize(("text", "cap"), [("15", 0.15), ("12,5 %", 0.125), (" ", None)])
def test_the_cap_is_typed_in_percent(frontier_widget, text, cap):
    w = frontier_widget(CELLS, 80, max_blocking=0.2)
    w._cap.box.control.value = text
    assert w.max_blocking == cap


def test_downloads_follow_the_selection_and_read_back(frontier_widget):
    w = frontier_widget([50, 20, 5], 80, names=ODD_NAMES, weights=[1, 2, 3], integer=True)
    w._panels.toggles["Download"].value = True
    w.kappa = 85
    plan, frontier = map(base64.b64decode, re.findall('base64,(.*?)"', w._panels._links.value))
    assert plan.decode() == plan_csv(w.selection)
    assert read_problem(io.BytesIO(plan)) == w.problem
    assert len(frontier.splitlines()) == 1 + len(w.frontier)


@pytest.mark.parametrize("cap", [None, 0.2, 1e-9])
def test_the_python_shown_reproduces_the_state(frontier_widget, cap):
    w = frontier_widget([50, 20 / 3, 5], 80, names=ODD_NAMES, min_servers=1, max_blocking=cap)
    w._panels.toggles["Python"].value = True
    assert text_of(w._panels._code) == python_code(w.problem, cap)
    *setup, last = text_of(w._panels._code).splitlines()
    namespace = {}
    exec("\n".join([*setup, f"twin = {last}"]), namespace)
    assert (namespace["twin"].problem, namespace["twin"].max_blocking) == (w.problem, cap)
    np.testing.assert_allclose(namespace["plan"].servers, w.selection.servers)
    namespace["twin"].close()


def test_the_same_file_can_be_uploaded_twice(frontier_widget):
    w = frontier_widget()
    for _ in range(2):
        w.kappa = 5
        upload(w, "site;traffic;servers\nSüd;2,5;4\nNord;7;9\n".encode("cp1252"))
        assert w.problem == Problem({"Süd": 2.5, "Nord": 7}, 13, current_servers=[4, 9])


def test_pasted_cells_without_kappa_keep_it_and_whole_servers(frontier_widget):
    w = frontier_widget(CELLS, 80, integer=True)
    opener(w).pasted.value = "A\t30\nB\t12.5\n"
    press(w, "Use pasted cells")
    assert w.problem == Problem({"A": 30, "B": 12.5}, 80, integer=True)
    assert "κ stays at 80" in text_of(w._lower_status)


def test_a_saved_plan_opens_as_it_was_saved(frontier_widget):
    w, saved = frontier_widget(CELLS, 80, integer=True), Problem([3, 1], 6)
    upload(w, plan_csv(saved.compromise()).encode())
    assert w.problem == saved


def test_a_missing_unit_can_be_given_in_the_page_for_that_table_only(frontier_widget):
    w = frontier_widget()
    before = w.problem
    upload(w, b"name,calls per hour,holding time\nA,120,3\nB,30,5\n")
    assert "holding_unit" in text_of(w._lower_status)
    assert w.problem is before
    opener(w).options["holding_unit"].value = "min"
    press(w, "Read again")
    assert w.traffic == (6, 2.5)
    upload(w, b"name,calls per hour,holding time\nA,120,180\n")
    assert "holding_unit" in text_of(w._lower_status)
