"""Lesson 1's tasks, done on its own widgets, give the figures in its folded answers."""

import math

import numpy as np

from erlang_widgets import simulate_blocking
from tests.lessons.lesson import Lesson
from tests.widgets.helpers import shown_marks, text_of

lesson = Lesson("01_blocking_function.ipynb")


def blocking_with(desk, servers, traffic=10):
    desk.operate("Traffic (Erl)", traffic)
    desk.operate("Servers", servers)
    return desk.blocking


def test_task_1():
    terms = np.array([2**j / math.factorial(j) for j in range(3)])
    shares = terms / terms.sum()
    with lesson.widget_above(2) as desk:
        b = blocking_with(desk, 2, traffic=2)
    lesson.assert_answer(1, *terms, *shares, b, 2, shares @ [0, 1, 2], 1, 2 * (1 - b))


def test_task_2():
    with lesson.widget_above(2) as desk:
        b = blocking_with(desk, 10)
        assert "carries 7.854 Erl" in text_of(desk._says)
    lesson.assert_answer(2, b, 10 * (1 - b))


def test_task_3():
    with lesson.widget_above(3) as desk:
        desk.operate("Log scale")
        b = {x: blocking_with(desk, x) for x in (12, 18, 24)}
        assert (np.diff(shown_marks(desk)[0]["Whole servers"].y, 2) < 0).all()
    lesson.assert_answer(3, 12, 18, b[12] / b[18], 18, 24, b[18] / b[24])


def test_task_4():
    with lesson.widget_above(4) as desk:
        assert "17.44" not in text_of(desk._says)
        desk.operate("Target (%)", 1)
        needed = desk.servers_needed
        too_few = math.floor(needed), blocking_with(desk, math.floor(needed))
        desk.operate("Target (%)", 0.1)
        lesson.assert_answer(4, needed, math.ceil(needed), *too_few, math.ceil(desk.servers_needed))


def test_task_5():
    lines, busy = [], []
    with lesson.widget_above(5) as desk:
        for traffic in (10, 100, 1000):
            desk.operate("Traffic (Erl)", traffic)
            lines.append(math.ceil(desk.servers_needed))
            busy += [shown_marks(desk)[1]["This traffic"].y[0], traffic]
    lesson.assert_answer(5, *lines[1:], *busy)


def test_task_6():
    with lesson.widget_above(6) as desk:
        lesson.assert_answer(6, blocking_with(desk, 18, 12), blocking_with(desk, 117, 120))


def test_task_7():
    laws, paths = ("Exponential", "Constant", "Lognormal"), []
    with lesson.widget_above(7) as desk:
        for _ in range(4):
            paths.append([shown_marks(desk)[1][law].y for law in laws])
            desk.operate("New run")
        first, last = np.array(paths)[..., 0], np.array(paths)[..., -1]
        assert len(set(last.argmax(axis=1))) > 1
        assert np.abs(last - desk.blocking).max() < 0.005
        assert first[0, 0] == simulate_blocking(10, 12, seed=0).running_blocking[99]
        lesson.assert_answer(7, desk.blocking, 100, first.min(), first.max())
