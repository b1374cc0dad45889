"""`size`, against the textbook formulas and published figures."""

import csv
import io
import itertools
import math
import shlex
from pathlib import Path

import pytest
from scipy.optimize import brentq

CALLS = "--rate '100 per 30 min' --holding-time 3min"  # 10 Erl


def erlang_b(traffic, servers):
    terms = [traffic**n / math.factorial(n) for n in range(servers + 1)]
    return terms[-1] / sum(terms)


def waiting(traffic, servers):
    """Erlang C's chance of waiting."""
    if servers <= traffic:
        return 1.0
    queue = traffic**servers / math.factorial(servers) * servers / (servers - traffic)
    return queue / (queue + sum(traffic**n / math.factorial(n) for n in range(servers)))


def mean_wait(traffic, servers):
    return 180 * waiting(traffic, servers) / (servers - traffic) if servers > traffic else math.inf


def fewest(enough):
    return next(filter(enough, itertools.count(1)))


def rows(streams):
    return [
        {name: float(cell) for name, cell in row.items()}
        for row in csv.DictReader(io.StringIO(streams.out))
    ]


@pytest.mark.parametrize(
    ("flags", "enough"),
    [
        ("--traffic 10 --max-blocking 1%", lambda x: erlang_b(10, x) <= 0.01),
        ("--traffic 0,5 --max-blocking 0.4", lambda x: erlang_b(0.5, x) <= 0.4),
        (f"{CALLS} --max-blocking 1%", lambda x: erlang_b(10, x) <= 0.01),
        (f"{CALLS} --max-blocking 1% --growth 25%", lambda x: erlang_b(12.5, x) <= 0.01),
        (f"{CALLS} --max-blocking 1% --block-size 8", lambda x: erlang_b(10, x) <= 0.01 > x % 8),
        (f"{CALLS} --max-occupancy 50%", lambda x: 10 * (1 - erlang_b(10, x)) <= x / 2),
        (f"{CALLS} --model erlang-c --max-wait 2s", lambda x: mean_wait(10, x) <= 2),
        (f"{CALLS} --model erlang-c --max-blocking 5%", lambda x: waiting(10, x) <= 0.05),
        (
            f"{CALLS} --service-level 95% --answer-within 20s",
            lambda x: waiting(10, x) * math.exp((10 - x) / 9) <= 0.05,
        ),
        (
            f"{CALLS} --service-level 80% --answer-within 20s --max-occupancy 62.5%",
            lambda x: x >= 16,
        ),
        (
            "--rate 365 --rate-unit year --holding-time '4 days' --max-blocking 2%",
            lambda x: erlang_b(4, x) <= 0.02,
        ),
        (
            "--rate 7000/week --holding-time 3min --busy-hour-share 17% --max-blocking 2%",
            lambda x: erlang_b(8.5, x) <= 0.02,
        ),
        (
            "--rate 960/day --holding-time 3min --busy-hour-share even --max-blocking 2%",
            lambda x: erlang_b(2, x) <= 0.02,
        ),
        (
            "--traffic 10 --peakedness 2 --block-size 2 --max-blocking 1%",
            lambda x: not x % 2 and erlang_b(5, x // 2) <= 0.01,
        ),
        (
            "--traffic 10 --profile 1,3 --max-blocking 1%",
            lambda x: erlang_b(5, x) + 3 * erlang_b(15, x) <= 0.04,
        ),
    ],
)
def test_the_fewest_servers(flags, enough, printed):
    needed = fewest(enough)
    out = printed(f"size {flags}").out
    assert f"needs {needed} server" in out
    assert [line.split()[0] for line in out.splitlines() if "<-" in line] == [str(needed)]
    table = rows(printed(f"size {flags} --format csv"))
    assert min(row["servers"] for row in table if row["meets_goals"]) == needed


@pytest.mark.parametrize(
    ("flags", "figures"),
    [
        # pyworkforce's README
        (
            f"{CALLS} --answer-within 20s --servers 14 --shrinkage 30%",
            {"chance_of_waiting": 0.17413193, "service_level": 0.88835002, "to_roster": 20},
        ),
        # Westbay's manual, to its three digits
        ("--traffic 1500 --share 20% --servers 1000", {"blocking_per_attempt": 0.386}),
        # With a server for one of two sources, each free source offers 1 Erl.
        ("--traffic 1 --sources 2 --servers 1", {"time_congestion": 2 / 3, "call_congestion": 0.5}),
        # With patience as long as a call, the number present is Poisson.
        (
            "--traffic 1 --holding-time 1min --patience 60s --servers 1",
            {"blocking": 1 / math.e, "chance_of_waiting": 1 - 1 / math.e},
        ),
    ],
)
def test_what_a_number_of_servers_gives(flags, figures, printed):
    (row,) = rows(printed(f"size {flags} --format csv"))
    assert {name: row[name] for name in figures} == pytest.approx(figures, abs=5e-4)


def test_a_queue_without_end(printed):
    assert "endless" in printed(f"size {CALLS} --answer-within 20s --servers 10").out


def test_the_traffic_that_servers_can_take(printed):
    most = brentq(lambda a: erlang_b(a, 30) - 0.01, 1, 30)
    shown = math.floor(100 * most) / 100
    assert (
        f"30 lines can take {shown} Erl"
        in printed("size --servers 30 --max-blocking 1% --noun lines").out
    )
    line = "size --servers 5-7 --model erlang-c --holding-time 3min --max-wait 30s --format csv"
    waits = [mean_wait(row["traffic"], int(row["servers"])) for row in rows(printed(line))]
    assert waits == pytest.approx([30] * 3)


def test_with_no_goal_it_answers_for_the_usual_ones(table, printed):
    line = next(x for x in printed("size --traffic 10").out.splitlines() if "of 2% or" in x)
    assert int(line.split()[0]) == fewest(lambda x: erlang_b(10, x) <= 0.02)
    answers = rows(printed(f"size {table} --format csv"))
    assert len(answers) == 6
    for cap, servers in map(dict.values, answers):
        needs = [fewest(lambda x, a=a, cap=cap: erlang_b(a, x) <= cap) for a in (9, 4, 1)]
        assert servers == sum(needs)


@pytest.mark.parametrize(
    "text",
    [
        "name,traffic\nA,10\nB,3\nIdle,0\n",
        "name,traffic,servers\nA,10,11.4\nB,3,4.3\n",
        "name,traffic,minimum\nA,10,12\nB,3,2\n",
    ],
)
def test_a_table_needs_no_kappa(text, table, printed):
    Path(table).write_text(text)
    total = sum(fewest(lambda x, a=a: erlang_b(a, x) <= 0.01) for a in (10, 3))
    assert f"It takes {total} servers" in printed(f"size {table} --max-blocking 1%").out
    total = sum(fewest(lambda x, a=a: 10 * a * (1 - erlang_b(a, x)) <= 6 * x) for a in (10, 3))
    assert f"It takes {total} servers" in printed(f"size {table} --max-occupancy 60%").out


def test_a_table_under_erlang_c(table, printed):
    flags = "--holding-time 3min --answer-within 20s --max-wait 5s"
    agents = [fewest(lambda x, a=a: mean_wait(a, x) <= 5) for a in (9, 4, 1)]
    out = printed(f"size {table} {flags} --shrinkage 25%").out
    assert f"It takes {sum(agents)} servers for a mean wait of 5 s or less" in out
    total = next(line for line in out.splitlines() if line.startswith("all groups"))
    assert int(total.split()[-1]) == sum(math.ceil(4 * x / 3) for x in agents)
    assert (
        f"<h1>It takes {sum(agents)} servers" in printed(f"size {table} {flags} --format html").out
    )


def test_groups_that_no_goal_protects_are_pointed_out(table, printed):
    assert "2 groups without a target" in printed(f"size {table} --target Quay=1%").out


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("", "--traffic"),
        ("--traffic 0", "above 0"),
        ("--traffic 1e9", "at most 10,000,000"),
        ("--traffic 1,500", "write 1500 or 1.500"),
        ("--traffic 5 --max-blocking 100%", "no servers at all"),
        ("--traffic 5 --max-moves 2", "--max-moves applies to a table"),
        ("--traffic 5 --sheet 2", "--sheet applies to a table"),
        ("--traffic 5 --format html", "applies to a table"),
        ("--traffic 5 --growth A=5%", "there is no table"),
        ("--traffic 5 --busy-hour-share 17%", "applies to --rate"),
        ("--traffic 5 --service-level 80%", "--answer-within 20s"),
        ("--traffic 5 --service-level 100%", "below 100%"),
        ("--traffic 5 --max-wait 20s", "nobody waits under Erlang B"),
        ("--traffic 5 --answer-within 20s", "--holding-time"),
        ("--traffic 5 --model engset", "needs --sources"),
        ("--traffic 10 --sources 8", "at least 11 sources"),
        ("--traffic 5 --max-occupancy 1e-9", "more than 10,000,000 servers"),
        ("--traffic 5 --servers 1,200", "two ways"),
        ("--traffic 5 --servers 9-3", "a range like 10-20"),
        ("--traffic 5 --servers 1-99999999999", "more than 10,000"),
        ("--rate 200 --holding-time 3min", "200/hour"),
        ("--rate 200/fortnight", "not a period"),
        ("--rate 200/h", "--holding-time"),
        ("--rate 200/h --holding-time 3:00", "hours or minutes"),
        ("--rate 5000/day --holding-time 3min", "--busy-hour-share 17%"),
        ("--rate 50/h --holding-time 3min --busy-hour-share 17%", "a day or more"),
        ("cells.csv --traffic 5", "for one group"),
        ("cells.csv --servers 20 --max-blocking 5%", "use solve"),
        ("cells.csv --max-blocking 5% --shrinkage 30% --format csv", "has no roster"),
        ("cells.csv --format html", "give a goal"),
        (
            "cells.csv --max-blocking 1% --max-servers 9",
            "to meet --max-blocking, but --max-servers",
        ),
    ],
)
def test_bad_questions(flags, reason, table, refusal):
    assert reason in refusal("size", *shlex.split(flags))
