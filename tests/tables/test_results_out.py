"""Plans and frontiers as CSV, and plans read back."""

import csv
import io
import math
from pathlib import Path

import pytest
from hypothesis import example, given, strategies as st

from erlang_widgets import Problem, frontier_csv, plan_csv, read_problem
from tests.tables.helpers import EXPECTED, read, refusal, saved, workbook

AWKWARD = [
    "=SUM(A1)",
    "<b>x</b> & $a$",
    "+1",
    "-x",
    "@a",
    "\t=1",
    "'a",
    "007",
    "1/2",
    "Mar 3",
    "TRUE",
    "Total",
    "",
    'a;"b",c',
]
# The problem in plan_version_1.csv. That file stands for users' saved plans: never change it.
VERSION_1 = Problem(
    {"Süd": 50, "=SUM(A1)": 20 / 3, ' two\nlines, "quoted"': 5, "Total": 0},
    70,
    integer=True,
    weights=[1, 2.5, 1, 1],
    min_servers=[0, 0, 6, 1],
    current_servers=[52, 10, 5, 1],
)


def cells(text):
    return list(csv.reader(io.StringIO(text.removeprefix("\ufeff"))))


def columns(text):
    return {header: column for header, *column in zip(*cells(text), strict=True)}


def test_a_plan_saved_in_version_1_still_reads():
    assert read_problem(Path(__file__).with_name("plan_version_1.csv")) == VERSION_1


def test_a_plan_holds_the_allocation():
    plan = EXPECTED.compromise()
    table = columns(plan_csv(plan))
    assert table["name"] == list(EXPECTED.names)
    assert list(map(float, table["planned_servers"])) == plan.servers.tolist()
    assert list(map(float, table["blocking"])) == plan.blocking.tolist()
    assert list(map(float, table["change_in_servers"])) == (plan.servers - [1300, 24, 8]).tolist()
    assert "name_json" not in table


@st.composite
def problems(draw):
    names = draw(st.lists(st.text() | st.sampled_from(AWKWARD), min_size=1, max_size=5))

    def each(low, high):
        return st.lists(st.floats(low, high), min_size=len(names), max_size=len(names))

    integer = draw(st.booleans())
    return Problem(
        draw(each(1e-6, 1e6)),
        draw(st.integers(10, 10**6) if integer else st.floats(10, 1e6)),
        names=names,
        integer=integer,
        weights=draw(st.none() | each(1e-3, 1e3)),
        min_servers=draw(st.none() | each(0, 2)),
        current_servers=draw(st.none() | each(0, 1e6)),
    )


@given(problems())
@example(Problem([1.234] * len(AWKWARD), 20, names=AWKWARD))
@example(Problem([1.234], 1300, current_servers=[1300]))
@example(Problem({"A": 1, "B": 2, "Total": 3}, 9))
def test_a_plan_reads_back_as_the_same_problem(problem):
    text = plan_csv(problem.evaluate(problem.traffic))
    assert read(text) == read(text.encode()) == problem


def test_names_stay_text_in_a_spreadsheet_and_come_back_from_it():
    problem = Problem([2.5] * len(AWKWARD), 40, names=AWKWARD)
    rows = cells(plan_csv(problem.compromise()))
    assert all(row[0].startswith("'") or row[0] in ("Total", 'a;"b",c') for row in rows[1:])
    assert all(header[0].isalpha() for header in cells(frontier_csv(problem.frontier()))[0])
    assert read(saved(workbook(Plan=rows))) == problem


def test_a_plan_can_be_edited():
    text = plan_csv(VERSION_1.compromise())
    edited = (
        text.replace('"Süd",50', '"Süd",55')
        .replace("'two lines", "Renamed")
        .replace('"two lines', '"Renamed')
    )
    problem = read(edited + "Park,3,,,,4,1,0\n", 90, integer=False)
    assert problem.names == ("Süd", "=SUM(A1)", 'Renamed, "quoted"', "Total", "Park")
    assert (problem.traffic[0], problem.kappa, problem.integer) == (55, 90, False)


def test_a_total_added_to_a_plan_is_not_a_group():
    text = plan_csv(EXPECTED.compromise())
    assert read(text + "Total,1275.75,1332,,0,1332,3996,,3\n") == EXPECTED


def test_a_newer_plan_is_refused():
    assert "upgrade" in refusal("group,something,erlang_widgets_plan\nA,5,3\n")


def test_a_frontier_has_a_row_for_each_point():
    frontier = EXPECTED.frontier(7)
    table = {
        key: list(map(float, column)) for key, column in columns(frontier_csv(frontier)).items()
    }
    assert table["point"] == list(range(7))
    assert table["lost_traffic_erl"] == frontier.lost_traffic.tolist()
    assert table["worst_blocking"] == frontier.worst_blocking.tolist()
    assert table["servers: Mühle"] == frontier.servers[:, 1].tolist()
    assert table["blocking: Old Town"] == frontier.blocking[:, 2].tolist()


def test_blocking_too_small_for_a_float_keeps_its_logarithm():
    table = columns(frontier_csv(Problem([1], 400).frontier()))
    # B(1, 400) is 1 / (e · 400!).
    expected = -(1 + math.lgamma(401)) / math.log(10)
    assert float(table["log10_worst_blocking"][0]) == pytest.approx(expected, rel=1e-12)


def test_the_wrong_kind_of_result():
    with pytest.raises(TypeError, match="takes an Allocation"):
        plan_csv(EXPECTED)
    with pytest.raises(TypeError, match="takes a Frontier"):
        frontier_csv(EXPECTED.compromise())
