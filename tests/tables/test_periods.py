"""Tables of periods, in each layout."""

import datetime

import numpy as np
import pandas as pd
import pytest

from erlang_widgets import models
from tests.tables.helpers import (
    carried_by,
    error_of,
    loads,
    read,
    reading,
    refusal,
    said,
    saved,
    workbook,
)

# Two cells, two days, three hours. On the average day North peaks at 10:00 and South at 9:00.
DAYS, HOURS = ["2031-03-13", "2031-03-14"], ["09:00", "10:00", "11:00"]
LOADS = {"North": [[4, 7, 5], [8, 6, 3]], "South": [[2.5, 1, 2], [3.5, 2, 1]]}
BUSY = {"North": 6.5, "South": 3}
CELLS = [
    (name, day, hour, LOADS[name][d][h])
    for d, day in enumerate(DAYS)
    for h, hour in enumerate(HOURS)
    for name in LOADS
]


def long(header, line, cells=CELLS):
    return "\n".join([header, *(line.format(*cell) for cell in cells)]) + "\n"


PLAIN = long("Cell,Time,Offered (Erl)", "{},{} {},{}")
ACROSS = "".join(
    f"{name},{day},{','.join(map(str, LOADS[name][d]))}\n"
    for d, day in enumerate(DAYS)
    for name in LOADS
)
DOWN = "".join(
    f"{day} {hour},{LOADS['North'][d][h]},{LOADS['South'][d][h]}\n"
    for d, day in enumerate(DAYS)
    for h, hour in enumerate(HOURS)
)


@pytest.mark.parametrize(
    "text",
    [
        PLAIN,
        long("Cell,Time,Offered (Erl)", "{},{} {},{}", sorted(CELLS, key=lambda cell: cell[3])),
        long("Date,Hour,BSC,Zelle,Verkehr (Erl)", "{1},{2},B7,{0},{3}"),
        long("Region,Okres,Komórka,Ruch (Erl) offered", "West,{1} {2},{0},{3}"),
        long("Cell,Day,Interval,Traffic", "{},{},{}-12:00,{}"),
        long("Cell,Weekday,Time,Traffic", "{},{},{},{}")
        .replace(DAYS[0], "Thu")
        .replace(DAYS[1], "Fri"),
        long("Cell,Date,Hour,Traffic", "{},{},{},{}").replace(":00", ""),
        long("Cell,Hour,Traffic", "{0},{2},{3}"),
        f"Hourly report\nFrom: 2031-03-13\n\n{PLAIN}Total,,45\n\nSource: invented\n",
        PLAIN.replace("North,2031-03-14 09:00", "Cell,Time,Offered (Erl)\nNorth,2031-03-14 09:00"),
        f"Cell,Date,09:00,10:00,11:00\n{ACROSS}",
        f"Cell,Date,9-10,10-11,11-12\n{ACROSS}",
        f"Traffic\nCell,Date,9 AM,10 AM,11 AM\n{ACROSS}",
        f",,Traffic (Erl),,\nCell,Date,H09,H10,H11\n{ACROSS}",
        f"Time,North,South\n{DOWN}",
    ],
)
def test_layouts(text):
    assert loads(text, load="offered") == BUSY


def test_summaries():
    assert loads(PLAIN, summary="mean") == {"North": 5.5, "South": 2}
    assert loads(PLAIN, summary="peak") == {"North": 8, "South": 3.5}
    problem = read(PLAIN, 20, summary="profile")
    assert problem.model == models.Varying([[6, 6.5, 4], [3, 1.5, 1.5]])
    assert (problem.traffic.tolist(), problem.integer) == ([5.5, 2], True)


@pytest.mark.parametrize("minutes", [5, 15, 30])
def test_the_busy_hour_against_a_rolling_mean(minutes):
    rng = np.random.default_rng(minutes)
    times = pd.date_range("2031-03-03", "2031-03-06", freq=f"{minutes}min", inclusive="left")
    frame = pd.DataFrame({"time": times.repeat(2), "queue": ["A", "B"] * len(times)})
    frame["calls offered"] = rng.poisson(20, len(frame))
    frame["AHT (s)"] = rng.integers(100, 300, len(frame))
    frame.loc[(frame.queue == "B") & (frame.time.dt.hour % 23 == 0), "calls offered"] += 30
    frame = frame.drop(rng.choice(len(frame), 10)).sample(frac=1, random_state=0)
    erlangs = frame["calls offered"] * frame["AHT (s)"] / (60 * minutes)
    day = erlangs.groupby([frame.time.dt.time, frame.queue]).mean().unstack()
    expected = pd.concat([day, day]).rolling(60 // minutes).mean().max().to_dict()
    assert loads(frame) == expected
    assert loads(frame.to_csv(index=False)) == expected
    assert said(reading(frame, 50).notes, "gaps with no value")


def test_a_header_that_says_neither_is_a_question():
    for text in (PLAIN.replace("Offered", "Traffic"), f"Cell,Date,09:00,10:00,11:00\n{ACROSS}"):
        error = error_of(text, 20)
        assert (error.keyword, error.choices) == ("load", ("offered", "carried"))


def test_a_roster_gives_the_servers_of_the_busy_hour():
    hours = [(8, 2, 4), (9, 8, 12), (10, 5, 8), (11, 1, 2)]
    rows = [
        f"{name},2031-03-{day} {hour}:00,{load},{agents + day % 2 * 2 if name == 'Desk' else 11}"
        for name in ("Desk", "Fixed")
        for day in (13, 14)
        for hour, load, agents in hours
    ]
    result = reading("\n".join(["Queue,Time,Measured traffic (Erl),Agents", *rows]))
    assert result.problem.current_servers.tolist() == [13, 11]
    assert carried_by(result.problem.traffic[0], 13) == pytest.approx(8)
    assert said(result.notes, "changes by shift")


def test_a_latest_count_far_from_that_of_the_load_is_warned_of():
    rows = ["A,2031-03-13 09:00,8,12", "A,2031-03-13 10:00,7,12", "A,2031-03-13 11:00,1,3"]
    result = reading("\n".join(["Queue,Time,Offered traffic (Erl),Agents", *rows]))
    assert result.problem.kappa == 3
    assert said(result.warnings, "3 against 12")


def test_measured_load_is_summarised_and_then_converted_on_the_latest_servers():
    text = long("Cell,Time,Measured traffic (Erl),Channels", "{},{} {},{},9", CELLS[::-1])
    problem = read(text.replace("13 09:00,4,9", "13 09:00,4,30"))
    assert problem.kappa == 18
    assert [carried_by(traffic, 9) for traffic in problem.traffic] == pytest.approx([3, 6.5])
    profile = read(text, summary="profile").model.profile[0]
    assert [carried_by(traffic, 9) for traffic in profile] == pytest.approx([3, 1.5, 1.5])


def test_congestion_is_that_of_the_busy_hour():
    rows = ["A,09:00,9,10", "A,10:00,4,50", "B,09:00,1,0", "B,10:00,3,25"]
    text = "\n".join(["Cell,Hour,Carried (Erl),Congestion (%)", *rows])
    assert loads(text) == {"A": 10, "B": 4}


@pytest.mark.parametrize(
    ("header", "labels", "days"),
    [
        ("Date", ["2031-03-03", "2031-03-04", "2031-03-06"], 1),
        ("Week", ["2031-03-03", "2031-03-10", "2031-03-17"], 7),
        ("Week", ["1", "2", "3"], 7),
        ("Month", ["2031-01", "2031-02", "2031-03"], 365 / 12),
        ("Period", ["Jan 2031", "Feb 2031", "Apr 2031"], 365 / 12),
        ("Monat", ["Januar", "Februar", "März"], 365 / 12),
        ("Quarter", ["2030Q4", "2031Q1", "2031Q2"], 365 / 4),
        ("Year", ["2029", "2030", "2031"], 365),
    ],
)
def test_a_count_is_per_the_rows_period(header, labels, days):
    rows = [
        f"{ward},{label},{count},2"
        for label, count in zip(labels, [5, 6, 10], strict=True)
        for ward in "AB"
    ]
    arrivals = "\n".join([f"Ward,{header},Arrivals,Mean stay (days)", *rows])
    assert loads(arrivals) == dict.fromkeys("AB", 14 / days)
    bed_days = arrivals.replace("Arrivals", "Bed days")
    assert loads(bed_days, load="offered") == dict.fromkeys("AB", 7 / days)
    assert error_of(arrivals, 9, summary="busy hour").keyword == "summary"


def test_months_across_and_years_across():
    text = "Ward,Beds,Jan,Feb,Mar,Total\nA,10,80,90,70,240\nB,20,50,60,40,150"
    assert loads(text, traffic_unit="%", load="offered") == {"A": 8, "B": 10}
    years = "Ward,2030,2031\nA,4,6\nB,1,2"
    assert loads(years, rows="periods", load="offered") == {"A": 5, "B": 1.5}
    assert loads(years, traffic_column="2031") == {"A": 6, "B": 2}


def test_counts_across_need_saying():
    text = "Queue,AHT (s),09:00,09:30,10:00\nA,180,10,30,20"
    assert error_of(text, 9).choices == ("arrivals", "Erl")
    assert loads(text, traffic_unit="arrivals", load="offered") == {"A": 2.5}


def test_a_call_centres_offered_is_a_count():
    text = "Skill,Interval,Offered,Answered,AHT\nA,09:00,10,9,0:03:00\nA,09:30,30,25,0:03:00"
    assert loads(text) == {"A": 2}
    assert read(text, 5).holding_time == (datetime.timedelta(minutes=3),)


def test_numbered_days_with_no_names_are_a_question():
    text = "Day no,Calls received,Share,Talk time\n1,480,95.0%,0:03:00\n2,960,92.5%,0:03:00"
    assert error_of(text, 5).keyword == "rows"
    assert loads(text, rows="periods") == {"Group 1": 1.5}
    assert loads(text, rows="periods", busy_hour_share="10%") == {"Group 1": 3.6}
    assert loads(text, rows="groups", rate_unit="day") == {"Group 1": 1, "Group 2": 2}


def test_a_time_beside_each_group_is_only_a_remark():
    text = "Cell,Date,Peak hour,Traffic\nA,01/02/2031,09:00,5\nB,02/02/2031,18:00,6\nC,?,09:00,7"
    assert loads(text) == {"A": 5, "B": 6, "C": 7}


def test_two_columns_may_name_a_group():
    text = long("Site,Sector,Time,Offered", "{},a,{} {},{}") + long("", "{},b,{} {},1")
    assert loads(text) == {"North / a": 6.5, "South / a": 3, "North / b": 1, "South / b": 1}
    assert said(reading(text, 9).warnings, "named by both")
    assert "same name and the same time" in refusal(text, 9, name_column="Site")


def test_groups_with_numbers_for_names():
    text = long("CI,Time,Offered", "{},{} {},{}").replace("North", "4011").replace("South", "52")
    assert error_of(text, 9).choices == (1,)
    assert loads(text, name_column=1) == {"4011": 6.5, "52": 3}


def test_a_total_among_the_groups_is_left_out():
    rows = [f"{line},{sum(map(float, line.split(',')[1:]))}" for line in DOWN.splitlines()]
    assert loads("\n".join(["Time,North,South,All", *rows]), load="offered") == BUSY


def test_gaps_are_skipped_and_counted():
    text = PLAIN.replace("10:00,7", "10:00,NIL").replace("South,2031-03-14 09:00,3.5\n", "")
    assert loads(text) == {"North": 6, "South": 2.5}
    assert said(reading(text, 9).notes, "Skipped 2 gaps")
    assert refusal(PLAIN.replace("10:00,7", "10:00,lots"), 9).startswith("row 4 ('North')")


def test_weekends():
    text = PLAIN + long("", "{},2031-03-15 {},0.5", [(n, h) for n in LOADS for h in HOURS])
    assert said(reading(text, 9).warnings, "Weekends have 13%")
    assert reading(text, 9, days="all").warnings == ()
    assert loads(text, days="weekdays") == BUSY


def test_samples_at_irregular_times():
    times = ["07:59:42", "08:26:10", "08:59:44", "09:33:00", "09:59:48", "10:26:47"]
    rows = [
        f"P1,500,{cars},2031-03-04 {t}"
        for t, cars in zip(times, [100, 200, 300, 400, 380, 150], strict=True)
    ]
    text = "\n".join(["Code,Capacity,Occupancy,LastUpdated", *rows])
    assert loads(text, load="offered") == {"P1": 390}


def test_a_name_merged_over_its_periods():
    rows = [[n, datetime.datetime.fromisoformat(f"{d} {h}"), x] for n, d, h, x in sorted(CELLS)]
    book = workbook(S=[["Cell", "Time", "Offered"], *rows])
    book["S"].merge_cells("A2:A7")
    book["S"].merge_cells("A8:A13")
    assert loads(saved(book)) == BUSY


def test_serial_numbers_and_weekdays_are_not_names():
    numbered = [(*cell, number) for number, cell in enumerate(CELLS, 1)]
    assert loads(long("ID,Komórka,Time,Offered", "{4},{0},{1} {2},{3}", numbered)) == BUSY
    assert error_of("ID,Time,Offered\n1,09:00,5\n2,10:00,6\n3,11:00,4", 9).keyword == "rows"
    week = "Wochentag,Offered\nMontag,5\nDienstag,6\nMittwoch,4"
    assert error_of(week, 9).keyword == "rows"
    assert loads(week, rows="periods") == {"Group 1": 5}


def test_queues_beside_times_are_not_quarters():
    assert loads(f"Time,Q1,Q2\n{DOWN}", load="offered") == {"Q1": 6.5, "Q2": 3}


def test_a_total_duration_is_busy_time():
    text = "Route,Hour,Calls,Total duration (min)\nA,09:00,40,120\nA,10:00,60,180"
    assert loads(text, load="offered") == {"A": 3}
    assert read(text, 5, load="offered").holding_time == (datetime.timedelta(minutes=3),)
    assert error_of(text.replace(" (min)", ""), 5, load="offered").keyword == "holding_column"
    # A header that does not say so leaves a load that the servers give away.
    unsaid = "Route,Lines,Calls per hour,Duration (min)\nA,9,40,120"
    assert said(reading(unsaid).warnings, "8.9 times today's servers")


def test_a_row_may_cover_less_than_the_time_to_the_next():
    text = "Route,Time,Period (min),Calls offered,AHT (s)\nA,09:00,15,10,180\nA,10:00,15,20,180"
    assert loads(text) == {"A": 4}


def test_each_days_busy_hour_is_averaged():
    times = ["03 10:00", "04 17:00", "05 09:00", "06 11:00"]
    rows = [f"A,2031-03-{time},{load}" for time, load in zip(times, [4, 6, 5, 9], strict=True)]
    assert loads("\n".join(["Cell,Start time,Offered", *rows])) == {"A": 6}


def test_a_group_with_no_servers_in_any_row():
    text = "Cell,Hour,Carried,Lines\nA,09:00,1,4\nA,10:00,2,\nB,09:00,1,\nB,10:00,1,"
    assert refusal(text).startswith("'B': no row has a value in column 'Lines'")
