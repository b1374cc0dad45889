"""Loads in everyday units, and measured load as carried load."""

import datetime

import pytest

from erlang_widgets import TableWarning, models, read_problem
from tests.tables.helpers import carried_by, error_of, loads, read, reading, refusal, said


@pytest.mark.parametrize(
    ("header", "cell", "keywords"),
    [
        ("Carried (Erl)", "6", {}),
        ("Measured traffic (Erl)", "6", {}),
        ("Traffic volume (Erl)", "6", {}),
        ("Average occupied beds", "6", {}),
        ("Beds in use", "6", {}),
        ("Usage (CCS)", "216", {}),
        ("Occupied bed-days in year", "2190", {}),
        ("Bed days per quarter", "547.5", {}),
        ("Belegungstage im Jahr", "2190", {}),
        ("Annual patient days", "2190", {}),
        ("Occupancy (%)", "60", {}),
        ("PercentageOccupancy", "60", {}),
        ("Auslastung", "60 %", {}),
        ("Utilisation", "60", {}),
        ("Load", "60%", {}),
        ("Occupancy", "0.6", {"traffic_unit": "fraction"}),
        ("Traffic", "6", {"load": "carried"}),
        ("Occupied", "6", {"traffic_column": 2}),
        ("x", "182.5", {"carried_column": 2, "traffic_unit": "days per month"}),
        ("Minutes of use per day", "3600", {"busy_hour_share": 0.1}),
        ("Answered calls per hour,AHT (s)", "120,180", {}),
    ],
)
def test_six_erlangs_carried_by_ten_servers(header, cell, keywords):
    result = reading(f"Name,{header},Servers\nA,{cell},10", **keywords)
    assert carried_by(result.problem.traffic[0], 10) == pytest.approx(6, rel=1e-9)
    assert said(result.notes, "what was carried: 6 Erl")


@pytest.mark.parametrize(
    ("header", "cell", "keywords"),
    [
        ("Traffic (CCS)", "216", {}),
        ("BH CCS", "216", {}),
        ("Occupied", "6", {"load": "offered"}),
        ("Offered minutes per hour", "360", {}),
        ("Minutes per day", "2400", {"load": "offered", "busy_hour_share": "15%"}),
        ("Minutes per month", "73000", {"load": "offered", "busy_hour_share": "15 %"}),
        ("Hours per day", "144", {"load": "offered", "busy_hour_share": "even"}),
        ("Calls per day,AHT (s)", "800,180", {"busy_hour_share": "0.15"}),
    ],
)
def test_six_erlangs_offered(header, cell, keywords):
    assert loads(f"Name,{header},Servers\nA,{cell},10", **keywords) == {"A": 6}


@pytest.mark.parametrize(
    ("header", "cell", "keywords", "keyword", "choice"),
    [
        ("Minutes per day", "900", {}, "load", "carried"),
        ("Minutes per day", "900", {"load": "offered"}, "busy_hour_share", "17%"),
        (
            "Minutes per day",
            "900",
            {"load": "offered", "busy_hour_share": 17},
            "busy_hour_share",
            "17%",
        ),
        ("Bed days", "900", {}, "traffic_unit", "days per year"),
        ("Occupancy", "8", {}, "traffic_unit", "%"),
        ("Occupancy (%)", "0.8", {}, "traffic_unit", "fraction"),
        ("Occupied", "10", {}, "load", "offered"),
    ],
)
def test_a_real_choice_is_a_question(header, cell, keywords, keyword, choice):
    text = f"Name,{header},Servers\nA,{cell},10"
    error = error_of(text, **keywords)
    assert (error.keyword, choice in error.choices) == (keyword, True)
    assert error.question.endswith("?") and "=" not in error.question  # noqa: PT018


def test_available_bed_days_are_servers():
    problem = read("Ward,Occupied bed days per year,Available bed days per year\nA,2190,3650")
    assert (problem.kappa, carried_by(problem.traffic[0], 10)) == pytest.approx((10, 6))


@pytest.mark.parametrize(
    ("header", "cell"), [("Congestion (%)", "4"), ("Blocking", "4%"), ("GoS", ".04")]
)
def test_congestion_needs_no_servers(header, cell):
    assert loads(f"Cell,Carried,{header}\nA,4.8,{cell}\nB,0,") == {"A": 5, "B": 0}


def test_servers_are_used_unless_the_congestion_is_named():
    text = "Cell,Carried,Congestion (%),Channels\nA,4.8,4,6"
    assert carried_by(read(text).traffic[0], 6) == pytest.approx(4.8)
    assert loads(text, congestion_column=3) == {"A": 5}
    assert "below 100%" in refusal("Cell,Carried,Congestion\nA,4.8,4", 9)


def test_with_neither_the_load_is_taken_as_offered_with_a_warning(tmp_path):
    path = tmp_path / "cells.csv"
    path.write_text("name,carried load\nA,5")
    with pytest.warns(TableWarning, match="taken as offered.*servers_column") as caught:
        assert read_problem(path, 9).traffic.tolist() == [5]
    assert caught[0].filename == __file__


def test_more_load_than_servers_may_be_a_daily_sum():
    text = "Day,Cell,Measured traffic (Erl),TCHs\n2031-03-04,A,6,22\n2031-03-04,B,48,12"
    assert "12 servers cannot carry 48 Erl, so this may be a daily sum" in refusal(text)
    problem = read(text, traffic_unit="h per day", busy_hour_share="10%")
    assert carried_by(problem.traffic[1], 12) == pytest.approx(4.8)


def test_full_groups_are_listed_briefly_and_can_be_left_out():
    text = "Ward,Occupied,Beds\nOpen,5,9\n" + "".join(f"W{n},{n},{n}\n" for n in range(1, 9))
    error = error_of(text + "Total,41,45")
    assert "row 7 ('W5') and 3 more" in str(error)
    assert read(text + "Total,41,45", **{error.keyword: error.choices[0]}).names == ("Open",)


def test_doubts_about_a_load():
    assert said(reading("Ward,Load,Beds\nA,0.85,20\nB,0.6,10").warnings, "fraction of the servers")
    assert said(reading("Ward,Occupied,Beds\nA,19.9,20\nB,6,10").warnings, "Nearly full")
    assert "no percentage" in refusal("Ward,Load,Beds\nA,85%,20\nB,60%,10\nC,7,10")


def test_a_plain_statement_of_traffic_comes_before_a_weaker_one():
    text = "name,Occupancy (%),calls per hour,AHT (s),Capacity\nA,50,120,180,20 Mbit"
    assert (loads(text), read(text, 9).current_servers) == ({"A": 6}, None)


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("Admissions per year,Mean stay (days)", "730,3"),
        ("Traffic,Mean stay (h)", "6,72"),
        ("Traffic,Arrivals per day", "6,2"),
        ("Bed-days in year,Cases in year", "2190,730"),
    ],
)
def test_a_holding_time_is_kept_whenever_the_table_gives_one(headers, cells):
    problem = read(f"Ward,Beds,{headers}\nA,10,{cells}\nB,2,0,")
    assert problem.holding_time[0] == datetime.timedelta(days=3)
    assert problem.objective == "traffic"


@pytest.mark.parametrize(
    "column", ["AHT\nA,6,180", "AHT (s)\nA,6,unknown", "AHT (s)\nA,6,0", "Calls\nA,6,9"]
)
def test_a_holding_time_that_cannot_be_read_does_not_stop_the_traffic(column):
    result = reading(f"name,traffic,{column}", 9)
    assert (result.problem.traffic.tolist(), result.problem.holding_time) == ([6], None)
    assert said(result.notes, "no holding times")


def test_targets_and_maximums():
    text = "Ward,Traffic,Beds,Max beds,Target blocking (%)\nA,5,8,9,1\nB,6,9,,\nC,1,2,-,5%"
    problem = read(text)
    assert problem.targets.tolist() == [0.01, 1, 0.05]
    assert (problem.max_servers.tolist(), problem.integer) == (
        [9, float("inf"), float("inf")],
        True,
    )
    fractional = reading(text, integer=False)
    assert fractional.problem.max_servers is None
    assert said(fractional.warnings, "need whole servers")
    assert refusal(text.replace(" (%)", "").replace("9,1\n", "9,2\n")).startswith("row 2 ('A')")
    assert said(reading(text.replace(" (%)", "")).warnings, "read as fractions")


@pytest.mark.parametrize(
    ("header", "cells", "model"),
    [
        ("Retry share (%)", (50, 20), models.Retries([0.5, 0.2])),
        ("Peakedness", (1.5, 2), models.Bursty([1.5, 2])),
        ("Subscribers", (40, 30), models.Engset([40, 30])),
        ("Mean patience (s)", (60, 90), models.ErlangA(["1 min", "90 s"])),
        ("Answer within", ("20 s", "0:01:00"), models.ErlangC(["20 s", "1 min"])),
    ],
)
def test_a_models_argument_for_each_group(header, cells, model):
    text = "Desk,Calls per hour,AHT (s),Agents,{}\nA,120,180,9,{}\nB,30,300,5,{}".format(
        header, *cells
    )
    assert read(text, model=type(model)).model == read(text, model_column=5).model == model
    plain = reading(text)
    assert plain.problem.model == models.ErlangB()
    assert said(plain.notes, "was not read")
    unknown = text.replace(header, "x (s)" if "(s)" in header else "x (%)" * ("%" in header) or "x")
    assert error_of(unknown, model=type(model)).keyword == "model_column"
    assert read(unknown, model=type(model), model_column=5).model == model


def test_a_bad_argument_is_named_by_its_row():
    text = "Desk,Traffic,Lines,Retry share\nA,5,9,0.5\nB,2,5,1"
    assert refusal(text, model=models.Retries).startswith("row 3 ('B'), column 'Retry share'")


def test_carried_load_is_converted_under_the_model():
    text = "Desk,Carried,Agents,AHT (s)\nA,6,8,180"
    assert read(text, model=models.ErlangC("20 s")).traffic.tolist() == [6]
    # Callers who are as patient as a call is long are all in an infinite pool: a Poisson count.
    from scipy.stats import poisson

    (traffic,) = read(text, model=models.ErlangA("180 s")).traffic
    assert poisson.sf(range(8), traffic).sum() == pytest.approx(6, rel=1e-8)


def test_admissions_are_taken_as_all_the_demand_and_the_reading_says_so():
    text = "Ward,Admissions per day,Stay (days),Beds\nA,3,14,40\nB,1,2,5"
    assert said(reading(text).notes, "taken as all the demand")
    error = error_of(text, load="carried")
    assert "would keep 42 servers busy where there are 40" in error.question
    assert (error.keyword, error.choices) == ("load", ("offered",))
