"""Invented tables, and ways to save and read them."""

import io

import openpyxl
import pytest

from erlang_widgets import Problem, TableError, read_problem

CLEAN = "name,traffic,servers\nQuay,1250.5,1300\nMühle,20.25,24\nOld Town,5,8\n"
EXPECTED = Problem(
    {"Quay": 1250.5, "Mühle": 20.25, "Old Town": 5}, 1332, current_servers=[1300, 24, 8]
)
ROWS = [
    ["name", "traffic", "servers"],
    ["Quay", 1250.5, 1300],
    ["Mühle", 20.25, 24],
    ["Old Town", 5, 8],
]


def read(content, kappa=None, **keywords):
    file = io.StringIO(content) if isinstance(content, str) else io.BytesIO(content)
    return read_problem(file, kappa, **keywords)


def refusal(content, kappa=None, **keywords):
    """The message with which the table is refused."""
    with pytest.raises(TableError) as caught:
        read(content, kappa, **keywords)
    assert len(str(caught.value).splitlines()) == 1
    return str(caught.value)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
