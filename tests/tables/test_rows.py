"""No data row is dropped or misread in silence."""

import pickle

import pytest

from tests.tables.helpers import CLEAN, error_of, loads, read, reading, refusal, said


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


COUNTY = "Hill,33,40\nShore,25,30\nDale,14,20\n"


@pytest.mark.parametrize("text", [f"Northland,72,90\n{COUNTY}", f"{COUNTY}Northland,72,90\n"])
def test_a_total_under_another_name_is_left_out(text):
    result = reading(f"Area,Traffic,Beds\n{text}")
    assert (result.problem.names, result.problem.kappa) == (("Hill", "Shore", "Dale"), 90)
    assert said(result.notes, "('Northland')")
    assert read(f"Area,Traffic,Beds\n{text}", exclude="Dale").kappa == 70


def test_a_total_of_percentages_is_their_weighted_mean():
    text = "Area,Occupancy (%),Beds\nA,50,40\nB,80,30\nC,90,20\n{},68.9,90\n"
    assert read(text.format("Total")).kappa == read(text.format("Northland")).kappa == 90


@pytest.mark.parametrize(
    "text",
    [
        "Area,Traffic,Beds\nNorthland,58,70\nHill,33,40\nShore,25,30",
        "Area,Traffic,Beds\nHill,33,40\nNorthland,72,90\nShore,25,30\nDale,14,20",
        "Area,Traffic,Beds\nLand,78,100\nN,58,70\nA,33,40\nB,25,30\nS,20,30\nC,14,20\nD,6,10",
        "Area,Traffic\nNorthland,72\nHill,33\nShore,25\nDale,14",
        "Area,Traffic\nHill,3\nAll acute wards,40\nShore,5\nDale,4\nMoor,2",
    ],
)
def test_on_weaker_evidence_a_total_stays_with_a_warning(text):
    result = reading(text, 99)
    assert len(result.problem.names) == text.count("\n")
    ((setting,),) = [warning.settings for warning in result.warnings]
    assert reading(text, 99, exclude=setting.value).warnings == ()


def test_repeated_names():
    few = reading("name,traffic\nA,1\nA,2\nB,4\nC,8\nD,9", 30)
    assert (few.problem.names, said(few.warnings, "named 'A'")) == (tuple("AABCD"), True)
    most = "name,traffic\nA,1\nB,4\nA,2\nB,8"
    assert error_of(most, 30).choices == ("periods", "groups")
    assert loads(most, rows="periods", load="offered") == {"A": 1.5, "B": 6}
    assert read(most, 30, rows="groups").names == tuple("ABAB")
    assert said(reading(most.replace("name", "Komórka"), 30).warnings, "'Komórka' repeats")
    nested = "region,town,traffic\nN,Ash,1\nN,Elm,4\nS,Oak,2\nS,Yew,8"
    assert (error_of(nested, 30).keyword, error_of(nested, 30).choices) == ("name_column", (2,))


@pytest.mark.parametrize("cells", [("95%", "92%"), ("2031-03-04", "2031-03-04")])
def test_percentages_and_dates_are_not_names(cells):
    text = "x,town,traffic\n{},Ash,1\n{},Elm,4".format(*cells)
    assert read(text, 9).names == ("Ash", "Elm")


def test_a_position_is_not_looked_for_among_the_values():
    text = "Lieu,TRX,Charge,Nb\nA,3,14.2,22\nB,4,6.5,14\n"
    problem = read(text, traffic_column="3", servers_column="4")
    assert (problem.traffic.tolist(), problem.kappa) == ([14.2, 6.5], 36)


def test_an_error_carries_its_facts_and_survives_a_pickle():
    error = pickle.loads(pickle.dumps(error_of("name;traffic\nA;1,234\nB;20", 30)))
    assert (error.row, error.column, error.keyword) == (2, 2, "decimal")
    assert dict(zip(error.choices, error.labels, strict=True)) == {".": "1234", ",": "1.234"}
    assert error.worded(lambda setting: f"<{setting.value}>").endswith("with <.> or <,>")
    note = pickle.loads(pickle.dumps(reading(CLEAN))).notes[0]
    assert note.worded() == "Each row is a group: 3 groups. [rows=…]"
