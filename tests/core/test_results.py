import math
from decimal import Decimal

import numpy as np
import pytest

from erlang_widgets import Problem
from erlang_widgets._basics import digits

TODAY = [40, 30, 10]
CELLS = Problem({"North": 50, "Centre": 20, "Harbour": 5}, 80, current_servers=TODAY)


def test_the_measures_of_a_split():
    split = Problem([2, 1], 9, weights=[1, 3], current_servers=[1, 1]).evaluate([2, 1])
    assert split.blocking == pytest.approx([0.4, 0.5])
    assert (split.lost_traffic, split.loss, split.worst_blocking) == pytest.approx((1.3, 2.3, 0.5))
    assert (split.log_loss, split.log_worst_blocking) == pytest.approx(np.log([2.3, 0.5]))
    assert split.at_cap.tolist() == [False, True]
    assert split.moves.tolist() == [1, 0]


def test_a_frontier_is_a_sequence_of_splits():
    frontier = CELLS.frontier(7)
    assert frontier.servers.shape == frontier.blocking.shape == frontier.moves.shape == (7, 3)
    assert [point.loss for point in frontier] == pytest.approx(frontier.loss)
    assert frontier[np.int64(-2)].worst_blocking == frontier[1::2][-1].worst_blocking
    with pytest.raises(IndexError, match="no point 7 on a frontier of 7"):
        frontier[7]


def test_dominates():
    frontier, today = CELLS.frontier(), CELLS.evaluate(TODAY)
    better = (frontier.loss < today.loss) & (frontier.worst_blocking < today.worst_blocking)
    assert 0 < better.sum() < 100
    np.testing.assert_array_equal(frontier.dominates(today), better)
    assert not frontier.dominates(CELLS.evaluate(frontier[40].servers)).any()


def test_frames():
    frontier = CELLS.frontier(5)
    plan, table = frontier[2].to_frame(), frontier.to_frame()
    assert plan.loc["Harbour", "servers"] == table.loc[2, "servers: Harbour"]
    assert plan["lost_traffic"].sum() == pytest.approx(table.loc[2, "lost_traffic"])
    assert plan["move"].sum() == pytest.approx(0, abs=1e-12)
    plan.loc["North", "servers"] = 0
    assert frontier.servers[2, 0] > 50


def test_a_split_prints_as_a_table():
    assert repr(Problem({"a": 2, "b": 1}, 3, integer=True).evaluate([2, 1])).splitlines() == [
        "3 servers: lost traffic 1.3 Erl, worst blocking 50%",
        "group  traffic (Erl)  servers  blocking  lost (Erl)",
        "a                  2        2       40%         0.8",
        "b                  1        1       50%         0.5",
    ]


def test_large_results_print_briefly():
    problem = Problem(np.arange(500), 130_000)
    for result in (problem.max_equity(), problem.frontier(20)):
        assert "…" in repr(result)
        assert len(repr(result)) < 3000


def test_names_stay_text_in_html():
    problem = Problem({"<b>x</b> & $a$": 2, "y": 1}, 3)
    for result in (problem.max_equity(), problem.frontier(3)):
        assert "&lt;b&gt;x&lt;/b&gt; &amp; <span>$</span>a" in result._repr_html_()


@pytest.mark.parametrize(
    ("text", "right"),
    [
        (digits.number(1234.567), "1,235"),
        (digits.number(0.5), "0.5"),
        (digits.number(0.0), "0"),
        (digits.number(1.234e-7), "1.23e-7"),
        (digits.number(Decimal("2.5e-900")), "2.5e-900"),
        (digits.percent(math.log(0.02)), "2%"),
        (digits.percent(-math.inf), "0%"),
        (digits.percent(-5e7 * math.log(10)), "1e-50000000"),
        (digits.signed(-0.001), "0"),
        (digits.signed(10), "+10"),
    ],
)
def test_numbers_for_people(text, right):
    assert text == right
