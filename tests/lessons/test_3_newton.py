"""Lesson 3's tasks, done on its own widgets, give the figures in its folded answers."""

import numpy as np

from tests.lessons.lesson import Lesson
from tests.widgets.helpers import text_of

lesson = Lesson("03_newton_convergence.ipynb")


def start_at(probe, x1, x2):
    probe.operate("Start x₁", x1)
    probe.operate("Start x₂", x2)


def common_gain(gains):
    np.testing.assert_allclose(gains, gains[0], rtol=1e-6)
    return gains[0]


def test_task_1():
    with lesson.widget_above(1) as probe:
        run, errors = probe.run, [probe.run.error[probe.step]]
        for _ in range(3):
            probe.operate("Next")
            errors.append(run.error[probe.step])
    assert run.iterates[0, 0] < run.solution[0] < run.iterates[1, 0]
    lesson.assert_answer(1, run.iterates[1, 0], *errors)


def test_task_2():
    with lesson.widget_above(2) as probe:
        run = probe.run
        assert (probe.step, np.ceil(np.log2(run.error[0] / 1e-6))) == (0, 24)
        while run.error[probe.step] > 1e-6:
            probe.operate("Next")
        lesson.assert_answer(2, probe.step, *run.error[3:6], common_gain(run.gain[-1]))


def test_task_3():
    with lesson.widget_above(3) as probe:
        fair = probe.run.servers
        probe.operate("Efficient x*")
        efficient = probe.run.servers
    lesson.assert_answer(3, efficient[2], fair[2], efficient[0], fair[0])


def test_tasks_4_to_6():
    with lesson.widget_above(4) as probe:
        probe.operate("Servers κ", 40)
        probe.operate("Last")
        assert "The residual is below 1e-12" in text_of(probe._says)
        *others, harbour = probe.run.gain[probe.step]
        assert (probe.run.converged, probe.run.servers[2]) == (True, 0)
        lesson.assert_answer(4, common_gain(others), harbour)

        probe.operate("Servers κ", 80)
        start_at(probe, 10, 10)
        cycle = probe.run
        assert (cycle.outcome, cycle.iterates[1, 2]) == ("step limit", 0)
        np.testing.assert_allclose(cycle.iterates[-2:], cycle.iterates[-4:-2], atol=1e-6)
        probe.operate("Paper's start")
        lesson.assert_answer(5, cycle.n_steps, probe.run.n_steps)

        probe.operate("Servers κ", 300)
        probe.step = 20
        assert "order of convergence is 1.06" in text_of(probe._says)
        lesson.assert_answer(6, probe.run.n_steps, probe.step, probe.run.order[probe.step])


def test_task_7():
    with lesson.widget_above(7) as probe:
        plain = probe.run
        probe.operate("Logarithms")
        logs = probe.run
    moves = -np.diff(plain.iterates[:4, 0])
    assert np.ptp(moves) < 0.15
    jump = *logs.iterates[:2, 0], logs.solution[0]
    lesson.assert_answer(7, moves.mean(), plain.n_steps, *jump, logs.n_steps)


def test_task_8():
    with lesson.widget_above(4) as probe:
        probe.operate("Logarithms")
        start_at(probe, 10, 10)
        assert probe.run.converged
        lesson.assert_answer(8, probe.run.n_steps)


def test_task_9():
    with lesson.widget_above(9) as probe:
        right = probe.run
        probe.operate("Servers κ", 80)
        start_at(probe, 60, 10)
        wrong = probe.run
    assert (right.outcome, wrong.outcome, wrong.servers[2]) == ("converged", "wrong point", 0)
    *others, harbour = wrong.gain[-1]
    figures = right.kappa, right.iterates[1, 2], wrong.kappa, harbour, common_gain(others)
    lesson.assert_answer(9, *figures)
