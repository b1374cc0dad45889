"""Lesson 4's tasks, done on its own widgets, give the figures in its folded answers."""

import numpy as np
import pytest

from erlang_widgets import Problem
from tests.lessons.lesson import Lesson, figures
from tests.widgets.helpers import shown_marks, table_rows, text_of

lesson = Lesson("04_algorithm_1.ipynb")
ISLAND = Problem([10, 3, 1.5], 14, integer=True)


def ends_of_every_way_down(cloud):
    ends, todo = set(), {cloud.servers}
    while todo:
        cloud.servers = todo.pop()
        todo |= set(cloud.dominated_by)
        if not cloud.dominated_by:
            ends.add(cloud.servers)
    return sorted(ends)


def press(probe, label, times=1):
    for _ in range(times):
        probe.operate(label)
    return probe.run.steps[probe.step]


def column(probe, title):
    header, *rows, _total = table_rows(probe._table)
    return [figures(row[header.index(title)] or "0")[0] for row in rows]


def widest_gap(losses):
    return np.diff(losses).max() / np.ptp(losses)


def test_task_1():
    with lesson.widget_above(1) as cloud:
        assert "Pareto point" not in shown_marks(cloud)[0]
        ends = list(map(ISLAND.evaluate, ends_of_every_way_down(cloud)))
    worst, lost = [end.worst_blocking for end in ends], [end.loss for end in ends]
    lesson.assert_answer(1, *np.ravel([end.servers for end in ends]), *worst, *lost)


def test_task_2():
    with lesson.widget_above(2) as cloud:
        cloud.operate("Mark the Pareto points")
        count = shown_marks(cloud)[1]["Pareto point"].x.size
    first, _, choice, _ = ISLAND.frontier()
    worst = first.worst_blocking, choice.worst_blocking
    lesson.assert_answer(2, count, *choice.servers, *worst, choice.loss - first.loss)


def test_task_3():
    visited = {}
    with lesson.widget_above(3) as cloud:
        for percent in (99, 60, 55, 45, 35, 34, 33.84):
            cloud.operate("Cap (%)", percent)
            square = shown_marks(cloud)[1]["Least loss under the cap"]
            visited[square.x[0]] = square.y[0]
        cloud.operate("Cap (%)", 33.82)
        assert "No split" in text_of(cloud._says)
    assert list(visited.values()) == pytest.approx(ISLAND.frontier().loss)
    lesson.assert_answer(3, len(visited), min(visited))


def test_the_dent_that_no_weighted_sum_finds():
    frontier = ISLAND.frontier()
    assert frontier[1].servers.tolist() == [10, 2, 2]
    worst, lost = frontier.worst_blocking, frontier.loss
    assert lost[1] > np.interp(worst[1], worst[[2, 0]], lost[[2, 0]])


def test_tasks_4_to_6():
    with lesson.widget_above(4) as probe:
        cap = press(probe, "Next", 2).max_blocking
        given = column(probe, "Change")[3]
        press(probe, "Next")
        taken = [-change for change in column(probe, "Change")[:3]]
        assert press(probe, "Next", 2).name == "point"
        lesson.assert_answer(4, 100 * probe.run.delta, cap, given, *taken)

        first = *column(probe, "Gain")[:1:-1], figures(text_of(probe._says))[3]
        step = press(probe, "Next point", 3)
        while "is above" not in text_of(probe._says):
            step = press(probe, "Next")
        assert "Airport" in text_of(probe._says)
        assert shown_marks(probe)[0]["Split in hand"].x[0] > step.max_blocking
        lesson.assert_answer(5, probe.step, step.blocking[2], step.max_blocking)
        assert press(probe, "Next").fixed.tolist() == [False, False, True, True]
        assert press(probe, "Next").blocking.max() == pytest.approx(step.max_blocking)

        probe.step = -1
        gains = column(probe, "Gain")
        lesson.assert_answer(6, *first, gains[3], gains[0], figures(text_of(probe._says))[3])


def test_task_7():
    with lesson.widget_above(7) as probe:
        probe.operate("Servers κ", 50)
        step = press(probe, "Next", 2)
        lesson.assert_answer(7, probe.run.beta_star, step.max_blocking, step.servers[3])


def test_task_8():
    gaps = []
    with lesson.widget_above(8) as probe:
        problem = Problem(probe.traffic, probe.kappa)
        for n_points in (20, 40):
            probe.operate("Points Nₚ", n_points)
            lost = [
                problem.max_efficiency().loss,
                *probe.run.lost_traffic,
                problem.max_equity().loss,
            ]
            assert np.diff(lost).argmax() == n_points
            gaps.append(widest_gap(lost))
    lesson.assert_answer(8, gaps[0], 40, gaps[1], 20, widest_gap(problem.frontier(22).loss))
