"""A file as people really save it gives the same problem as a clean one."""

import csv
import io
import itertools
import unicodedata

import pytest

from erlang_widgets import read_problem
from tests.tables.helpers import CLEAN, EXPECTED, ROWS, read, refusal

HEADER, BODY = CLEAN.split("\n", 1)


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "latin-1"],
)
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(encoding, newline):
    assert read(CLEAN.replace("\n", newline).encode(encoding)) == EXPECTED


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Север", "cp1251"), ("北区", "gbk"), ("みなと", "cp932"), ("Łódź", "cp1250")],
)
def test_another_code_page_is_asked_for_not_guessed(name, encoding):
    data = f"name,traffic\nA,5\n{name},6\n".encode(encoding)
    assert "line 3" in refusal(data, 12)
    assert "encoding=" in refusal(data, 12)
    assert read(data, 12, encoding=encoding).names == ("A", name)


STYLES = [(".", ""), (".", ","), (".", "'"), (".", " "), (",", ""), (",", "."), (",", "\u202f")]


@pytest.mark.parametrize(("separator", "style"), list(itertools.product(",;\t|", STYLES)))
def test_separators_and_number_styles(separator, style):
    marks = str.maketrans({".": style[0], ",": style[1]})
    text = io.StringIO()
    rows = [[name, *(f"{x:,}".translate(marks) for x in numbers)] for name, *numbers in ROWS[1:]]
    csv.writer(text, delimiter=separator).writerows([ROWS[0], *rows])
    assert read(text.getvalue()) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        BODY,
        f"Busy hour\n\n{BODY}",
        f"{HEADER.upper()}\n{BODY}",
        f"Cell Name,Offered Traffic [Erlangs],No. of channels\n{BODY}",
        f"Traffic\nBusy hour, week 9\n,,\n{CLEAN}",
        f"{HEADER}\n,Erl,\n{BODY}",
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace("\n", "\n\n"),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace(",", " , "),
        CLEAN.replace("20.25", "20.25 Erl"),
        CLEAN.replace("Old Town", "Old\xa0Town"),
        unicodedata.normalize("NFD", CLEAN),
        "".join(f",{line}\n" for line in CLEAN.splitlines()),
        "".join(
            f"|{line.replace(',', '|')}|\n"
            for line in f"{HEADER}\n---,---,---\n{BODY}".splitlines()
        ),
        f"{CLEAN}Total,1275.75,1332\n",
        f"{CLEAN}Total,1276,1332\n",
        f"{CLEAN}\nGesamt,1275.8,\n",
        f"{CLEAN},1275.75,1332\n",
        f"{CLEAN}Average,425.25,444\n",
        f"{HEADER}\nAll cells,1275.75,1332\n{BODY}",
        CLEAN.replace("Mühle", "East total,1250.5,1300\nMühle")
        + "West total,25.25,32\nGrand total,1275.75,1332\n",
        f"{CLEAN}\nThese figures are all invented for a test\nSource: none\nPage 1 of 1\n",
    ],
)
def test_layouts(text):
    assert read(text) == EXPECTED


@pytest.mark.parametrize(
    ("text", "traffic"),
    [
        ("name,traffic\nA,1.250\nB,20", 1.25),
        ('name,traffic\nA,"1,200"\nB,20', 1200),
        ("name;traffic\nA;1.200\nB;20", 1200),
        ("name;traffic\nA;1.234\nB;2,5", 1234),
        ("name;traffic\nA;1.234\nB;2.5", 1.234),
        ("name\ttraffic\tservers\nA\t12.345\t20\nB\t7.125\t10", 12.345),
        ("name\ttraffic\tservers\nA\t12.345\t12400\nB\t7.125\t7000", 12345),
        ("name\ttraffic\tservers\nA\t5\t7.717\nB\t18\t20", 5),
        ("traffic\n50,5\n20", 50.5),
    ],
)
def test_the_rest_of_the_table_settles_the_decimal_mark(text, traffic):
    problem = read(text, 30)
    assert problem.traffic[0] == traffic
    if problem.current_servers is not None:
        assert 0.5 < problem.current_servers[0] / traffic < 2


@pytest.mark.parametrize(
    "text",
    [
        "name;traffic\nA;1,234\nB;20",
        "name,traffic,lines\nA,1.234,1300",
        "name\ttraffic\nA\t1.250\nB\t20",
    ],
)
def test_an_unsettled_decimal_mark_is_asked_for(text):
    message = refusal(text, 30)
    assert message.startswith("row 2 ('A'), column 'traffic'")
    assert "decimal=" in message
    small, large = sorted(read(text, 30, decimal=mark).traffic[0] for mark in ".,")
    assert large == pytest.approx(1000 * small)


def test_paths_and_open_files(tmp_path):
    path = tmp_path / "misnamed.xlsx"
    path.write_text(CLEAN, "utf-8")
    with path.open(encoding="utf-8") as text, path.open("rb") as binary:
        assert [read_problem(source) for source in (path, str(path), text, binary)] == [
            EXPECTED
        ] * 4


def test_what_is_not_a_source(tmp_path):
    with pytest.raises(FileNotFoundError):
        read_problem(tmp_path / "absent.csv")
    with pytest.raises(TypeError, match="StringIO"):
        read_problem(CLEAN)
    with pytest.raises(TypeError, match="not list"):
        read_problem(ROWS)
