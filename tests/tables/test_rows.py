"""No data row is dropped or misread in silence."""

import pytest

from tests.tables.helpers import CLEAN, read, refusal


@pytest.mark.parametrize(
    "cell", ["", "n/a", "-", "NaN", "inf", "1e999", "-5", "#DIV/0!", "about 5", "5%", "5²", "2e7"]
)
def test_a_bad_value_is_named_by_row_and_column(cell):
    message = refusal("Title\n\n" + CLEAN.replace("20.25", cell))
    assert message.startswith("row 5 ('Mühle'), column 'traffic': ")


@pytest.mark.parametrize(
    ("text", "start"),
    [
        (CLEAN + "Park,,\n", "row 5 ('Park'), column 'traffic': the value is missing"),
        (CLEAN + "\nPark\n", "row 6 ('Park'), column 'traffic': the value is missing"),
        (CLEAN + "Park,3,\n", "row 5 ('Park'), column 'servers': the value is missing"),
        (CLEAN + ",3,4\n", "row 5, column 'name': the name is missing"),
        (CLEAN + "Park,1,200,1300\n", "row 5 has 4 cells"),
        (CLEAN + '"Park,3,4\nHill,1,2\n', "row 5 has a stray quote"),
        (CLEAN + 'Park,"3,5",4\n', "row 5 ('Park'), column 'traffic': '3,5' does not fit"),
        (CLEAN + "Total,1280,1332\n", "row 5 ('Total'), column 'traffic': this looks like a total"),
        (CLEAN + "Total,9000,9000\n", "row 5 ('Total'), column 'traffic': this looks like a total"),
        (CLEAN + "Total East,1280,1340\n", "row 5 ('Total East'), column 'traffic': this looks"),
        ("name,traffic,servers,note\nA,1,200,1300,\nB,20,22,\n", "row 2 has 5 cells"),
        ("name,traffic\nSite: West,3\n\nSite: East,\n", "row 4 ('Site: East')"),
        ("name,traffic\nThe old site,3\n\nThe new site by the river,\n", "row 4 ('The new"),
        (
            "name,traffic,weight,servers\nA,3,0,4\n",
            "row 2 ('A'), column 'weight': the value must be above",
        ),
        ("Park,3,4\n" + CLEAN, "row 1 looks like data"),
        ("name,traffic\nPark,3\n\n" + CLEAN, "there are two tables"),
        ("name,traffic\n", "the table has a header but no data"),
        ("\n,,\n", "the table is empty"),
    ],
)
def test_doubtful_rows_are_refused(text, start):
    assert refusal(text).startswith(start)


@pytest.mark.parametrize(
    "name", ["Total Oil", "Somme", "All Saints", "Traffic", "Note: 5", "# 9", "NA"]
)
@pytest.mark.parametrize("header", ["name,traffic\n", ""])
def test_a_group_with_a_suspicious_name_is_kept(name, header):
    assert read(f"{header}A,5\nB,6\n{name},40\n", 50).names == ("A", "B", name)
    assert read(f"{header}{name},40\nA,5\nB,6\n", 50).names == (name, "A", "B")


def test_a_group_that_happens_to_be_the_sum_of_the_others_is_kept():
    assert read("name,traffic\nA,10\nB,20\nC,30\n", 70).traffic.tolist() == [10, 20, 30]
