"""The report. Blocking by hand is as in test_finding.py."""

import io
import re
import subprocess
import sys
from html.parser import HTMLParser

import numpy as np
import pytest

from erlang_widgets import Problem, models, plan_report, read_table

STAYS = Problem(
    {"Brief": 1, "Long": 2},
    4,
    integer=True,
    current_servers=[2, 2],
    holding_time=["1 day", "10 days"],
)


class Page(HTMLParser):
    def __init__(self, source):
        super().__init__()
        self.tags, self.rows, self.text, self._open = [], [], "", []
        self.feed(source)
        assert not self._open

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        self._open += [tag] * (tag not in ("meta", "link"))
        self.rows += [[]] * (tag == "tr")

    def handle_endtag(self, tag):
        assert self._open.pop() == tag

    def handle_data(self, data):
        if "style" not in self._open:
            self.text += data
        if "tr" in self._open and data.strip():
            self.rows[-1].append(data)

    def row(self, name):
        return next(row[1:] for row in self.rows if row[:1] == [name])


def test_today_stands_beside_the_plan():
    page = Page(plan_report(STAYS.max_efficiency(), noun="beds"))
    assert page.row("Long") == ["2.00", "2", "3", "+1", "40.0%", "21.1%", "29", "15", "53%"]
    assert page.row("All groups")[:8] == ["3.00", "4", "4", "0", "23.3%", "45.2%", "102", "198"]
    assert ["Today", "4", "0", "1.000", "102.2", "40.0%"] in page.rows
    assert "Moving 1 bed would cut lost traffic" in page.text
    assert "1 of the 2 groups is served less well than today" in page.text


def test_a_sentence_gives_the_moves():
    problem = Problem(dict.fromkeys("ABCDEFGH", 5), 48, integer=True, current_servers=[6] * 8)
    text = Page(plan_report(problem.evaluate([7, 13, 5, 4, 5, 5, 4, 5]), noun="beds")).text
    assert (
        "The plan gives 7 beds to B and 1 bed to A. It takes 2 beds from D, 2 beds from G, "
        "1 bed from C, 1 bed from E and 2 beds from 2 other groups."
    ) in text
    assert "The plan takes 1 server from A." in plan_report(problem.evaluate([5] + [6] * 7))


def test_the_chart_puts_each_split_where_it_belongs():
    problem = Problem([50, 20, 5], 80, integer=True, current_servers=[52, 20, 8])
    plan, frontier = problem.pareto_point(0.13), problem.frontier()
    tags = Page(plan_report(plan)).tags
    corners = next(a["points"] for tag, a in tags if tag == "polyline").split()
    xs, ys = np.array([corner.split(",") for corner in corners], dtype=float).T
    across, up = np.polyfit(frontier.worst_blocking, xs, 1), np.polyfit(frontier.loss, ys, 1)
    assert across[0] > 0 > up[0]
    for split, radius in ((plan, "7"), (problem.evaluate([52, 20, 8]), "5")):
        mark = next(a for tag, a in tags if a.get("r") == radius)
        place = np.polyval(across, split.worst_blocking), np.polyval(up, split.loss)
        assert (float(mark["cx"]), float(mark["cy"])) == pytest.approx(place, abs=0.3)


def test_users_text_stays_text_and_nothing_is_fetched():
    name = '</title><img src="x.png"> & $5 or $6'
    reading = read_table(io.StringIO("name,traffic,servers\nA,1,2\nB,2,2\n"))
    problem = STAYS.replace(names=[name, "Long"], targets=[0.6, 1])
    source = plan_report(problem.max_efficiency(), reading, title=name, noun=f"{name}s")
    page = Page(source)
    assert page.row(name)
    assert reading.notes[0] in page.text
    assert not {tag for tag, _ in page.tags} & {"img", "script", "a", "iframe"}
    assert [a[key] for _, a in page.tags for key in ("src", "href") if key in a] == ["data:,"]
    assert not re.search(r"url\(|@import|https?:", source)


def test_the_constraints_and_the_model_are_stated():
    problem = Problem(
        dict(zip("ABCDEFG", range(3, 10), strict=True)),
        70,
        integer=True,
        current_servers=[10] * 7,
        targets={"A": 0.01},
        min_servers=4,
        max_servers=range(11, 18),
        weights={"B": 3},
        max_moves=6,
        block_size=2,
        model=models.Retries(0.5),
    )
    page = Page(plan_report(problem.pareto_point(0.2)))
    for words in (
        "blocking to 20% or less, this plan has the least weighted loss",
        "At most 6 servers may be taken away",
        "in blocks of 2",
        "Fewest servers allowed: 4 for every group.",
        "Highest blocking allowed: 1% for A.",
        "3 for B; 1 for every other group",
        "Share that retries: 0.5 for every group.",
    ):
        assert words in page.text
    assert page.rows[-1] == ["G", "17"]


@pytest.mark.parametrize(
    ("choose", "words"),
    [
        (Problem.max_efficiency, "This plan is the most efficient"),
        (Problem.max_equity, "This plan is the fairest"),
        (Problem.compromise, "This plan is a compromise"),
        (lambda problem: problem.evaluate([40, 20, 20]), "not one of the best"),
        (lambda problem: problem.evaluate([60, 30, 10]), "not one of the best"),
    ],
)
@pytest.mark.parametrize("integer", [False, True])
def test_it_says_how_the_plan_was_chosen(choose, words, integer):
    assert words in Page(plan_report(choose(Problem([50, 20, 5], 80, integer=integer)))).text


@pytest.mark.parametrize(
    "problem",
    [
        Problem([5], 3),
        Problem([5, 0], 1e-6, current_servers=[0, 0], holding_time="1 h", objective="arrivals"),
        Problem([1, 2], 900, current_servers=[450, 450]),
        Problem([1e6, 1e-3], 10, integer=True, current_servers=[0, 10]),
        STAYS.replace(kappa=6, model=models.Engset(3)),
        STAYS.replace(kappa=7, model=models.ErlangC(["1 h", "0 s"])),
        STAYS.replace(traffic=[1, 0], model=models.ErlangA("1 h")),
        STAYS.replace(model=models.Varying([[1, 2] * 12, [0, 1] * 12])),
        Problem(np.linspace(1, 40, 300), 7000, integer=True, current_servers=[23] * 300),
    ],
)
def test_odd_problems_give_a_whole_page(problem):
    source = plan_report(problem.compromise())
    page = Page(source)
    assert not re.search(r"\b(nan|inf)\b", source)
    assert set(problem.names) <= {row[0] for row in page.rows if row}


def test_a_problem_is_not_a_plan():
    with pytest.raises(TypeError, match=r"problem\.compromise\(\), not a Problem"):
        plan_report(STAYS)


def test_it_needs_no_plotting_or_table_library():
    script = (
        "import sys, erlang_widgets as ew; ew.plan_report(ew.Problem([5, 2], 9).compromise());"
        "assert not {'matplotlib', 'pandas', 'ipywidgets'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
