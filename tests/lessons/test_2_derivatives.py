"""Lesson 2's tasks, done on its own widgets, give the figures in its folded answers."""

import re

import numpy as np
import pytest

from erlang_widgets import erlang_b
from tests.lessons.lesson import Lesson, figures
from tests.widgets.helpers import shown_marks, text_of

lesson = Lesson("02_derivatives.ipynb")


def predictions(probe, step):
    """The servers ahead, and what the tangent, the parabola and B give there."""
    probe.operate("Step h", step)
    return figures(text_of(probe._says).partition(" At ")[2])


def gains(probe):
    return figures(re.search("gains are (.*?) Erl", text_of(probe._says))[1])


def errors(probe, step):
    """Of the forward and the central difference."""
    probe.operate("Step h", step)
    return 10 ** shown_marks(probe)[1]["At h"].y


def test_task_1():
    with lesson.widget_above(1) as probe:
        assert "At 16 " not in text_of(probe._says)
        near, tangent, parabola, true = predictions(probe, 1)
        far, far_tangent, *far_others = predictions(probe, 5)
    assert far_tangent < 0
    lesson.assert_answer(1, near, true, tangent, parabola, far, *far_others)


def test_task_2():
    gain = {}
    with lesson.widget_above(2) as probe:
        for lines in (0, 5, 15, 20):
            probe.operate("Servers x", lines)
            gain[lines], (close_up, saved) = probe.marginal_gain, shown_marks(probe)
            assert (close_up["Tangent"].y <= close_up["B"].y + 1e-15).all()
            assert (np.diff(saved["By each whole server"].y) < 0).all()
    lesson.assert_answer(2, gain[0], gain[15], 15, gain[20], 20)


def test_task_3():
    with lesson.widget_above(3) as probe:
        assert "Efficient split" not in shown_marks(probe)[0]
        probe.operate("Go to the efficient split")
        loss, (first, other) = shown_marks(probe)[0], gains(probe)
        assert first == other
        assert np.ptp(loss["Tangent"].y) < 1e-6
        lesson.assert_answer(3, loss["At x"].y[0], probe.servers, first)


def test_task_4():
    with lesson.widget_above(4) as probe:
        probe.operate("Servers x", 2)
        probe.operate("Total κ", 4)
        assert "efficient" not in text_of(probe._says)
        probe.operate("Go to the efficient split")
        first, other = gains(probe)
        curves = shown_marks(probe)[1]
        assert (curves["First group"].y > curves["Other group"].y).all()
        lesson.assert_answer(4, first, probe.servers, other)


def test_task_5():
    savings = {}
    for name, *cells in re.findall(r"^\| ([ABC]) \| (.*) \| (.*) \|$", lesson.prose, re.MULTILINE):
        servers, gain = (np.array(figures(cell), dtype=float) for cell in cells)
        savings[name] = gain.max() - gain[servers > 0].min()
        if not savings[name]:
            multiplier = gain.max()
    assert savings == pytest.approx({"A": savings["C"], "B": 0, "C": savings["A"]})
    lesson.assert_answer(5, multiplier, savings["A"])


def test_task_6():
    with lesson.widget_above(6) as probe:
        coarse, middle, fine = (errors(probe, step) for step in (0.1, 0.01, 0.001))
    np.testing.assert_allclose(coarse / middle, middle / fine, rtol=0.02)
    lesson.assert_answer(6, *(middle / fine))


def test_task_7():
    with lesson.widget_above(7) as probe:
        central = shown_marks(probe)[1]["Central"]
        # Rounding differs between computers, so we take the median near each power of ten.
        typical = {p: np.median(central.y[abs(central.x - p) < 0.6]) for p in range(-12, 0)}
        least = errors(probe, 1e-16)[1]
    assert -6 <= min(typical, key=typical.get) <= -3
    assert typical[-12] > typical[-4] + 4
    slope = (erlang_b(10, 15 + 1e-16) - erlang_b(10, 15 - 1e-16)) / 2e-16
    lesson.assert_answer(7, 1e-6, 1e-3, 1e-12, 1e-16, slope, least)
