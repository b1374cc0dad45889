"""Spreadsheets as offices publish them, and in other formats than xlsx."""

import datetime
import io
import sys
import zipfile
from pathlib import Path

import pytest
from openpyxl.chart import BarChart, Reference

from tests.tables.helpers import (
    EXPECTED,
    ROWS,
    carried_by,
    error_of,
    loads,
    ods,
    read,
    reading,
    refusal,
    said,
    saved,
    workbook,
)

RETURN = [
    [None, "Title:", "Beds open and in use, invented"],
    [None, "Period:", "Spring 2031"],
    [],
    [None, "Provider data", None, 227],
    [None, None, None, "Available", None, None, "Occupied", None, None, "% Occupied"],
    [None, "Year", "Org Name", "Total", "Acute", None, "Total", "Acute", None, "Total", "Acute"],
    [None, "2030-31", "Northland", 120, 90, None, 92, 70.5, None, 0.77, 0.78],
    [],
    [None, "2030-31", "Hill", 50, 40, None, 40, 33.25, None, 0.8, 0.83],
    [None, "2030-31", "Shore", 40, 30, None, 32, 25.25, None, 0.8, 0.84],
    [None, "2030-31", "Dale", 20, 20, None, 12, 12, None, 0.6, 0.6],
    [None, "2030-31", "Retreat", 10, 0, None, 8, 0, None, 0.8, "-"],
]


@pytest.mark.parametrize("headers", [("Available", "Occupied"), ("Łóżka", "Zajęte")])
def test_an_official_return(headers):
    rows = [list(row) for row in RETURN]
    rows[4][3], rows[4][6], rows[4][9] = *headers, f"% {headers[1]}"
    book = workbook(Notes=[["Invented"]], Beds=rows)
    for merged in ("D5:E5", "G5:H5", "J5:K5"):
        book["Beds"].merge_cells(merged)
    data = saved(book)
    assert f"{headers[1]} / Acute" in refusal(data)
    by_header = {
        "servers_column": f"{headers[0]} / Acute",
        "carried_column": f"{headers[1]} / acute",
    }
    result = reading(data, carried_column=8, servers_column=5)
    problem = result.problem
    assert problem == read(data, **by_header)
    assert (problem.names, problem.kappa) == (("Hill", "Shore", "Dale", "Retreat"), 90)
    carried = list(map(carried_by, problem.traffic[:3], [40, 30, 20]))
    assert carried == pytest.approx([33.25, 25.25, 12])
    assert said(result.notes, "Left out as a total: row 7 ('Northland')")
    assert error_of(data, carried_column="Acute").choices == (5, 8, 11)


def test_a_heading_over_its_kinds():
    book = workbook(
        S=[["Cell", "Traffic (Erl)", None, "Lines"], [None, "Lost", "Offered"], ["A", 1, 5, 8]]
    )
    book["S"].merge_cells("A1:A2")
    assert (loads(saved(book)), read(saved(book)).kappa) == ({"A": 5}, 8)


def with_chart_first(book):
    chart = BarChart()
    chart.add_data(Reference(book.worksheets[0], 2, 1, 2, 2))
    book.create_chartsheet("Chart", 0).add_chart(chart)
    return saved(book)


def test_a_chart_counts_as_a_tab():
    data = with_chart_first(workbook(May=ROWS, June=ROWS[:2]))
    assert read(data, sheet=2) == EXPECTED
    assert "is a chart" in refusal(data, sheet=1)
    assert error_of(data).choices == ("May", "June")


def durations(header, style, *seconds):
    rows = [[120, datetime.timedelta(seconds=length)] for length in seconds]
    book = workbook(S=[["calls per hour", header], *rows])
    for (cell,) in book["S"]["B2" : f"B{len(rows) + 1}"]:
        cell.number_format = style
    return saved(book)


def test_durations_that_hide_their_seconds():
    assert read(durations("AHT (min)", "[h]:mm", 180, 210), 9).traffic.tolist() == [6, 7]
    whole = durations("AHT (min)", "[h]:mm", 180, 240)
    assert error_of(whole, 9).choices == ("mm:ss", "h:mm")
    assert read(whole, 9, holding_unit="h:mm").traffic.tolist() == [6, 8]
    assert read(whole, 9, holding_unit="mm:ss").traffic == pytest.approx([0.1, 4 / 30])


def test_a_duration_of_days_is_no_date():
    assert read(durations("Stay", "[h]:mm:ss", 3 * 86_400), 9).traffic.tolist() == [8640]


def test_a_cell_shown_as_a_percentage_is_one():
    book = workbook(S=[["Ward", "Load", "Beds", "Weight"], ["A", 0.85, 20, 1.5]])
    book["S"]["B2"].number_format = book["S"]["D2"].number_format = "0%"
    problem = read(saved(book))
    assert (carried_by(problem.traffic[0], 20), problem.weights[0]) == pytest.approx((17, 1.5))


def edited(data, *replacements):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(packed, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            for old, new in replacements:
                content = content.replace(old, new)
            target.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize("header", ["Min servers", "Weight", "Max servers", "Servers", "Name"])
def test_formulas_that_were_never_calculated(header):
    data = saved(workbook(S=[["Traffic", header], [5, "=A2/2"], [6, "=A3/2"]]))
    empty = [(b"<v />", b"<v></v>"), (b"<v/>", b"<v></v>")]
    as_zero = edited(data, *empty, (b"<v></v>", b"<v>0</v>"), (b' t="n"', b""))
    for content in (data, as_zero):
        assert "never been calculated" in refusal(content, 20)
    assert read(
        edited(data, *empty, (b"<v></v>", b"<v>2</v>")), 20, rows="groups"
    ).traffic.tolist() == [5, 6]


def test_an_old_xls_workbook():
    path = Path(__file__).with_name("desks.xls")
    assert loads(path) == {"Süd": 6, "Nord": 2.5}
    assert loads(path, sheet="Log") == {"Pier": 0.75}
    assert "damaged" in refusal(path.read_bytes()[:2000])


def test_an_ods_workbook():
    assert read(ods([["Busy hour"], [], *ROWS])) == EXPECTED
    assert refusal(ods([["Busy hour"], [], *ROWS, ["Park", "x", 1]])).startswith("row 7")
    problem = read(ods([["Ward", "Load", "Beds"], ["A", ("percentage", 0.85), 20]]))
    assert carried_by(problem.traffic[0], 20) == pytest.approx(17)


def test_an_ods_cell_that_repeats_without_end_is_refused():
    many = b'<table:table-row table:number-rows-repeated="999999999">'
    assert "limit of" in refusal(edited(ods(ROWS), (b"<table:table-row>", many)))


def test_without_calamine_the_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    assert '".[lab]"' in refusal(ods(ROWS))
