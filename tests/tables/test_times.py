"""Dates and times as people export them. Each log has one stay of 90 minutes on 14 March 2031."""

import datetime

import pytest

from tests.tables.helpers import error_of, loads, read, reading, refusal, said, saved, workbook

START = datetime.datetime(2031, 3, 14, 13, 30)
END = START + datetime.timedelta(minutes=90)
UNIX = int(START.replace(tzinfo=datetime.UTC).timestamp())
SERIAL = (START - datetime.datetime(1899, 12, 30)) / datetime.timedelta(days=1)


def check(content, **keywords):
    result = reading(content, 5, **keywords)
    assert result.problem.traffic == pytest.approx([1])
    assert result.problem.holding_time == (datetime.timedelta(minutes=90),)
    assert said(result.notes, "on 14 Mar 2031")
    assert said(result.notes, "starts at 13:30")


@pytest.mark.parametrize(
    "style",
    [
        "%Y-%m-%d %H:%M",
        "%Y-%m-%dT%H:%M:%S.000Z",
        "%Y-%m-%dT%H:%M:%S+05:30",
        "%Y-%m-%d %H:%M:%S -0800",
        "%Y-%m-%d %H:%M:%S.000000+00",
        "%Y/%m/%d %H:%M:%S UTC",
        "%Y%m%dT%H%M%S",
        "%Y%m%d%H%M",
        "%Y%m%d%H%M%S",
        "%d/%m/%Y %H:%M",
        "%d.%m.%y %H:%M:%S",
        "%d.%m.%Y, %H:%M Uhr",
        "%d-%m-%Y %Hh%M",
        "%m/%d/%Y %I:%M:%S %p",
        "%m/%d/%y %I:%M%p EST",
        "%m/%d/%Y %I:%M\u202fp.m.",
        "%d-%b-%y %I.%M.%S.000000 %p",
        "%d%b%Y:%H:%M:%S",
        "%a, %d %b %Y %H:%M:%S GMT",
        "%a %b %d %H:%M:%S %Y",
        "%B %dth, %Y at %I:%M %p",
        "%d. März %Y %H:%M",
        "%d de marzo de %Y %H:%M",
        "%Y年%m月%d日 %H:%M",
    ],
)
def test_styles(style):
    check(f"Site\tStart\tEnd\nA\t{START:{style}}\t{END:{style}}\n")


@pytest.mark.parametrize(
    "text",
    [
        f"Site,Start,End\nA,{UNIX},{UNIX + 5400}",
        f"Site,Start,End\nA,{UNIX}000,{UNIX + 5400}000",
        f"Site,Start,End\nA,{SERIAL:.6f},{SERIAL + 1 / 16:.6f}",
        f"Site;Start;End\nA;{SERIAL:.6f};{SERIAL + 1 / 16:.6f}".replace(".", ","),
        "Site,Date,Start,End\nA,2031-03-14,13:30,15:00",
        "Site,Date,Time,Duration\nA,20310314,1330,1:30:00",
        "Site,Start date,Start time,End date,End time\nA,14/3/31,1:30 PM,14/3/31,3 PM",
        "Station;Datum;Beginn;Ende\nA;14.03.2031;13:30;15:00",
        "Site,Start,End\nA,2031-03-14T13:30+01:00,2031-03-14T14:00Z",
    ],
)
def test_numbers_and_separate_columns(text):
    check(text)


@pytest.mark.parametrize("time", ["a+b", "2+3", ("a", "b"), [3, 2]])
def test_a_date_and_a_clock_are_named_together(time):
    check(
        "Site,a,b,c\nA,2031-03-14,13:30,90",
        time_column=time,
        holding_column="c",
        holding_unit="min",
    )


def test_a_spreadsheets_own_dates():
    check(saved(workbook(S=[["Site", "Start", "End"], ["A", START, END]])))
    row = ["A", START.date(), START.time(), END - START]
    check(saved(workbook(S=[["Site", "Date", "Time", "Duration"], row])))


def test_a_stay_over_the_change_of_clocks_has_its_true_length():
    text = "Site,Start,End\nA,2031-10-26T02:30+02:00,2031-10-26T02:10+01:00"
    assert read(text, 5).holding_time == (datetime.timedelta(minutes=40),)


def test_a_clock_alone_may_end_after_midnight():
    text = "Site,Date,Start,End\nA,2031-03-14,23:30,00:30\nA,2031-03-15,12:00,12:00"
    assert loads(text, summary="mean") == {"A": 1 / 48}


@pytest.mark.parametrize("gap", "/.-")
def test_day_and_month_are_never_guessed(gap):
    text = "Ward,Admitted,Discharged\nA,03/04/2031,05/04/2031\n".replace("/", gap)
    error = error_of(text, 5)
    assert (error.keyword, error.row, error.column) == ("date_format", 2, 2)
    assert error.choices == ("day first", "month first")
    assert error.labels == ("it is 3 Apr 2031", "it is 4 Mar 2031")
    stays = [read(text, 5, date_format=order).holding_time[0].days for order in error.choices]
    assert stays == [2, 61]
    assert read(text, 5, date_format="%m/%d/%Y").holding_time[0].days == 61
    # Any date settles it, even an end.
    assert read(text.replace("05", "15"), 5).holding_time[0].days == 12


def test_a_year_that_may_come_first_is_asked_about():
    text = "Site,Start,Duration (h)\nA,31-03-04 10:00,1\nA,31-03-05 10:30,1\nA,31-03-07 9:00,1"
    assert "year first" in error_of(text, 5).choices
    assert said(reading(text, 5, date_format="year first").notes, "4 Mar 2031 to 7 Mar 2031")


@pytest.mark.parametrize(
    ("cell", "reason"),
    [
        ("03/14/2031 10:00", "is no date with the day first"),
        ("30/02/2031 10:00", "is no date"),
        ("15/03/2031 25:00", "is not a time like the others"),
        ("15/03/2031 13:00 PM", "is not a time like the others"),
        ("10:00", "is not a time like the others"),
        ("yesterday", "is not a time like the others"),
    ],
)
def test_a_bad_time_is_named_by_its_row(cell, reason):
    text = f"Site,Start,Duration (s)\nA,14/03/2031 9:00,5\nA,16/03/2031 8:00,5\nA,{cell},5"
    assert reason in refusal(text, 5)
    assert (error_of(text, 5).row, error_of(text, 5).column) == (4, 2)
