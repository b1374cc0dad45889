"""FrontierWidget from Python."""

import math
from decimal import Decimal

import ipywidgets
import numpy as np
import pandas as pd
import pytest
from traitlets import TraitError, link

from erlang_widgets import FrontierWidget, Problem
from tests.widgets.helpers import model_count, press, text_of

CELLS = {"North": 50, "Centre": 20, "Harbour": 5}


def test_results_are_current_on_the_next_line(frontier_widget):
    w = frontier_widget(CELLS, 80)
    w.kappa = 90
    expected = Problem(CELLS, 90)
    assert w.problem == expected
    np.testing.assert_allclose(w.frontier.servers, expected.frontier().servers)
    np.testing.assert_allclose(w.selection.servers, expected.compromise().servers)
    np.testing.assert_allclose(w.figure.marks[0].x, w.frontier.worst_blocking)
    np.testing.assert_allclose(w.figure.marks[0].y, w.frontier.lost_traffic)


def test_observers_find_every_trait_current(frontier_widget):
    w, seen = frontier_widget(), []
    w.observe(lambda c: seen.append((c.name, w.kappa, w.selection.servers.sum().round(6))))
    w.kappa = 90
    assert sorted(seen) == [(n, 90, 90) for n in ("frontier", "kappa", "problem", "selection")]


def test_links_run_both_ways(frontier_widget):
    first, second, box = frontier_widget(), frontier_widget(), ipywidgets.FloatText()
    link((first, "traffic"), (second, "traffic"))
    link((first, "kappa"), (box, "value"))
    second.traffic = np.array([9, 8, 7, 6])
    box.value = 33.25
    assert (first.traffic, first.kappa, second.kappa) == ((9, 8, 7, 6), 33.25, 80)
    first.kappa = 40
    assert box.value == 40


def test_an_observer_may_assign(frontier_widget):
    w, seen = frontier_widget(), []
    w.observe(lambda _: setattr(w, "kappa", sum(w.traffic)), "traffic")
    w.observe(lambda change: seen.append(change.new), "problem")
    w.traffic = [5, 4, 3]
    assert w.kappa == 12
    assert seen[-1] is w.problem


@pytest.mark.parametrize(
    ("trait", "value", "says"),
    [
        ("kappa", -1, "kappa"),
        ("kappa", math.nan, "kappa"),
        ("kappa", "80", "kappa"),
        ("kappa", 1e9, "limit"),
        ("traffic", [], "empty"),
        ("traffic", None, "traffic"),
        ("traffic", np.array(5.0), "traffic"),
        ("traffic", [50, -1, 5], "Centre"),
        ("traffic", [50, math.inf], "traffic"),
        ("traffic", [0, 0, 0], "traffic"),
        ("traffic", "abc", "traffic"),
        ("names", ["a"], "names"),
        ("integer", "yes", "integer"),
        ("weights", [1, 2], "weights"),
        ("min_servers", [40, 40, 40], "min_servers"),
        ("current_servers", [1, 2, -3], "Harbour"),
        ("max_blocking", 2, "0.02"),
        ("max_blocking", 0, "max_blocking"),
        ("max_blocking", "2%", "max_blocking"),
    ],
)
def test_a_bad_value_raises_and_changes_nothing(frontier_widget, trait, value, says):
    w, changes = frontier_widget(CELLS, 80), []
    before = getattr(w, trait), w.problem, w.selection
    w.observe(changes.append)
    with pytest.raises((ValueError, TypeError), match=says):
        setattr(w, trait, value)
    assert (getattr(w, trait), w.problem, w.selection) == before
    assert not changes


def test_results_are_read_only(frontier_widget):
    with pytest.raises(TraitError, match="read-only"):
        frontier_widget().problem = Problem([1], 1)


def test_held_assignments_apply_together_or_not_at_all(frontier_widget):
    w = frontier_widget(CELLS, 80)
    with w.hold_trait_notifications():
        w.min_servers = [60, 60]
        w.traffic = {"A": 70, "B": 30}
        w.kappa = 130
    assert w.problem == Problem({"A": 70, "B": 30}, 130, min_servers=60)

    def lower_kappa():
        with w.hold_trait_notifications():
            w.names = ["C", "D"]
            w.kappa = 100

    with pytest.raises(ValueError, match="min_servers"):
        lower_kappa()
    assert (w.names, w.kappa) == (("A", "B"), 130)


def test_groups_that_stay_keep_their_entries(frontier_widget):
    w = frontier_widget(CELLS, 80, weights=[1, 2, 3])
    w.traffic = [50, 20, 5, 1]
    assert (w.names, w.weights) == ((*CELLS, "Group 4"), (1, 2, 3, 1))
    w.traffic = pd.Series({"Harbour": 6, "New": 1, "Centre": 20})
    assert (w.names, w.weights) == (("Harbour", "New", "Centre"), (3, 1, 2))
    w.traffic = {"X": 6, "Y": 1, "Z": 20}
    assert (w.names, w.weights) == (("X", "Y", "Z"), None)


def test_selecting_does_not_solve_the_frontier_again(frontier_widget, monkeypatch):
    w = frontier_widget(CELLS, 80)
    frontier = w.frontier
    monkeypatch.setattr(Problem, "frontier", None)
    w.max_blocking = 0.15
    assert w.frontier is frontier
    assert w.selection.worst_blocking == pytest.approx(0.15, rel=1e-9)
    w.max_blocking = 0.9
    np.testing.assert_array_equal(w.selection.servers, frontier[0].servers)


def test_a_cap_out_of_reach_selects_the_fairest_and_says_why(frontier_widget):
    w = frontier_widget(CELLS, 80, max_blocking=0.02)
    with pytest.raises(ValueError, match="needs κ") as error:
        w.problem.pareto_point(0.02)
    assert str(error.value) in text_of(w._says)
    np.testing.assert_array_equal(w.selection.servers, w.problem.max_equity().servers)
    w.kappa = 100
    assert "needs κ" not in text_of(w._says)


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"traffic": [7], "kappa": 9}, "only one group"),
        ({"traffic": [7, 0], "kappa": 9}, "only one group"),
        ({"traffic": [7, 7, 7], "kappa": 9}, "equal traffic"),
        ({"traffic": [7, 2], "kappa": 9, "min_servers": [4, 5]}, "minimums"),
        ({"traffic": [7, 2, 1], "kappa": 2, "integer": True}, "fewer servers than groups"),
    ],
)
def test_a_frontier_of_one_point_is_explained(frontier_widget, options, reason):
    w = frontier_widget(**options)
    assert len(w.frontier) == 1
    assert reason in text_of(w._says)


def test_blocking_too_small_for_a_float_still_reads(frontier_widget):
    w = frontier_widget([10, 3, 1, 0], 2500)
    np.testing.assert_allclose(w.figure.marks[0].x, w.frontier.log_worst_blocking / math.log(10))
    assert all("e−161" in label for label in w._plot.x.ticks.values())
    w._cap.slider.control.value = 30
    assert isinstance(w.max_blocking, Decimal)
    np.testing.assert_allclose(w.selection.servers, w.frontier[-31].servers, rtol=1e-9)


def test_the_sentence_gives_the_cost_and_the_gain(frontier_widget):
    w = frontier_widget(CELLS, 80, max_blocking=0.15)
    extra = w.selection.lost_traffic - w.problem.max_efficiency().lost_traffic
    assert f"loses {extra:.3g} Erl more" in text_of(w._says)
    assert "from 25.7% (Harbour) to 15%" in text_of(w._says)


def test_against_today(frontier_widget):
    w = frontier_widget(CELLS, 80, integer=True, current_servers=[52, 20, 8], max_blocking=0.13)
    today = w.problem.evaluate([52, 20, 8])
    better = sum(
        p.loss < today.loss and p.worst_blocking < today.worst_blocking for p in w.frontier
    )
    saving = w.selection.loss - w.problem.replace(kappa=81).pareto_point(0.13).loss
    says = text_of(w._says)
    assert better > 1
    assert f"{better} of the 5 points beat it" in says
    assert "North -1, Centre +2, Harbour -1" in says
    assert f"would save {saving:.3g} Erl" in says


def test_a_pinned_curve_stays_in_view(frontier_widget):
    w = frontier_widget(CELLS, 80)
    pinned = w.frontier
    w.pin()
    w.kappa = 90
    np.testing.assert_allclose(w._plot._pinned.y[:-1], pinned.loss)
    assert w._plot.y.scale.min < w.frontier.loss.min() < pinned.loss.max() < w._plot.y.scale.max
    w.clear_pins()
    assert w._plot._pinned.y.size == 0


def test_instances_share_nothing_and_close_frees_every_model():
    before = model_count()
    first = FrontierWidget(np.arange(1, 31), 500)
    alone = model_count()
    second = FrontierWidget()
    second.traffic = [1]
    press(second, "Add a group")
    second._panels.toggles["Open a table"].value = True
    press(second, "Reset")
    second.close()
    assert model_count() == alone
    first.kappa = 510
    first.close()
    first.close()
    assert model_count() == before


def test_a_refused_constructor_leaves_no_models():
    before = model_count()
    with pytest.raises(ValueError, match="traffic"):
        FrontierWidget([1, -1], 5)
    with pytest.raises(TypeError, match="kappa"):
        FrontierWidget([1, 2])
    with pytest.raises(TypeError, match="weight'"):
        FrontierWidget([1, 2], 5, weight=2)
    assert model_count() == before


def test_a_thousand_updates_add_no_models(frontier_widget):
    w = frontier_widget(CELLS, 80)
    before = model_count()
    for step in range(250):
        w.kappa = 60 + step % 50
        w.max_blocking = 0.01 + step / 500
        w.traffic = [50, 20, 5, 1 + step]
        w.traffic = [50, 20, 1 + step]
    assert model_count() == before


def test_slow_work_shows_that_it_is_busy(frontier_widget):
    w, classes = frontier_widget(), []
    w.observe(lambda c: classes.append(("erlang-working" in c.new, len(w.names))), "_dom_classes")
    w.traffic = np.linspace(1, 2, 400)
    assert classes == [(True, 3), (False, 400)]


def test_the_compromise_reaches_a_linked_number_box(frontier_widget):
    w, box, heard = frontier_widget(CELLS, 80, max_blocking=0.15), ipywidgets.FloatText(), []
    ipywidgets.link((w, "max_blocking"), (box, "value"))
    w.observe(heard.append, "selection")
    press(w, "Compromise")
    compromise = w.problem.compromise().worst_blocking
    assert [box.value, heard[-1].new.worst_blocking] == pytest.approx([compromise] * 2)
    assert not w._status.value
