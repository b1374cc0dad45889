"""Invented exports in the layouts and languages of real systems, each with a load known by hand."""

import itertools

import pytest

from tests.tables.helpers import loads, reading


def table(head, line, *axes, foot=""):
    return head + "\n" + "".join(line.format(*at) + "\n" for at in itertools.product(*axes)) + foot


EXPORTS = {
    "cell counters with codes under the header": (
        table(
            "PERIOD_START_TIME;BSC name;Segment name;Avg TCH traffic (Erl);Defined TCH\n"
            ";;;trf_1;ava_15",
            "03.{0}.2031 0{1}:00:00;BSC1;{2};{1},5;14",
            (13, 14),
            (7, 8, 9),
            "AB",
        ),
        {"A": 9.5, "B": 9.5},
    ),
    "cell counters with a preamble and a count of records": (
        table(
            "Query Result\nSave Time: 2031-03-15 10:00:00\n\n"
            "Start Time,Period (min),NE Name,GCELL,K3014:Traffic Volume on TCH "
            "(Erl),K3015:Available TCHs",
            '03/14/2031 0{0}:00:00,60,BSC1,"{1}, 1",{0},14',
            (7, 8, 9),
            "AB",
            foot="Total 6 Records\n",
        ),
        {"A, 1": 9, "B, 1": 9},
    ),
    "a French call centre": (
        table(
            "Date;Tranche horaire;File;Appels reçus;Appels traités;DMT (s)",
            "14/03/2031;{};{};20;18;180",
            ("9h00 - 9h30", "9h30 - 10h00"),
            ("Ventes", "SAV"),
        ),
        {"Ventes": 2, "SAV": 2},
    ),
    "a cloud contact centre": (
        table(
            "Queue,StartInterval,EndInterval,Contacts incoming,Contacts handled,Average handle "
            "time (s)",
            "{0},2031-03-14T0{1}:00:00.000Z,2031-03-14T0{1}:59:59.000Z,{1}0,18,200",
            "A",
            (8, 9),
        ),
        {"A": 5},
    ),
    "a Spanish bed census": (
        table(
            "Hospital;Fecha;Camas disponibles;Camas ocupadas",
            "{0};1{1}/03/2031;20;1{1}",
            "NS",
            (2, 3, 4),
        ),
        {"N": 13, "S": 13},
    ),
    "Russian headers, with the load named": (
        table("Дата;Время;Сота;Offered", "14.03.2031;{0}:00;{1};{0},5", (9, 10, 11), "АБ"),
        {"А": 11.5, "Б": 11.5},
    ),
    "days across, with two measures under each": (
        "Daily report\n\n,,13/03/2031,,14/03/2031,\n"
        "Code,Name,Beds open,Beds occupied,Beds open,Beds occupied\n"
        "R1,Hill,40,33,41,35\nR2,Dale,20,14,20,12\n",
        {"Hill": 34, "Dale": 13},
    ),
    "hours of several days across": (
        ",2031-03-13,,2031-03-14,\nCell,09:00,10:00,09:00,10:00\nA,4,7,8,6\nB,1,2,1,4\n",
        {"A": 6.5, "B": 3},
    ),
    "bare hours across": (
        f"Cell,{','.join(map(str, range(24)))}\nA,{','.join(str(h % 7) for h in range(24))}\n",
        {"A": 6},
    ),
    "weekdays across": ("Desk,Mon,Tue,Wed,Thu,Fri,Sat,Sun\nA,5,6,5,7,4,4,4\n", {"A": 5}),
    "a carrier's monthly minutes": (
        table(
            "Route,Month,Total minutes,Calls,Channels",
            "{},{}-31,87600,30000,30",
            "AB",
            ("Jan", "Feb"),
        ),
        {"A": 2, "B": 2},
    ),
    "charging sessions": (
        table(
            "Station Name,Org Name,Start Date,Start Time Zone,End Date,End Time Zone,Transaction "
            "Date,"
            "Total Duration (hh:mm:ss),Charging Time (hh:mm:ss),Energy (kWh),Port Number,User ID",
            "{0},City,7/{1}/2031 8:{2},PDT,7/{1}/2031 10:20,PDT,7/{1}/2031 "
            "10:22,2:03:00,1:54:00,6.2,2,77",
            "AB",
            (14, 15),
            (10, 17),
        ),
        {"A": 2, "B": 2},
    ),
    "a German ward's cases": (
        "Fall-Nr.;Station;Aufnahmedatum;Aufnahmezeit;Entlassungsdatum;Entlassungszeit\n"
        "101;A;13.03.2031;12:00;14.03.2031;18:00\n102;B;14.03.2031;06:00;;\n"
        "103;A;13.03.2031;06:00;14.03.2031;00:00\n",
        {"A": 1, "B": 0.375},
    ),
    "ambulance runs": (
        "Incident No,Call Received,Dispatched,On Scene,Cleared,Station\n"
        "1,2031-03-14 09:58,2031-03-14 10:00,2031-03-14 10:20,2031-03-14 10:45,East\n"
        "2,2031-03-14 10:11,2031-03-14 10:15,2031-03-14 10:20,2031-03-14 11:00,East\n",
        {"East": 1.5},
    ),
    "admissions with a length of stay": (
        "Patient ID,Ward,Admission date,LOS (days)\n"
        "P1,A,13/03/2031,3\nP2,B,14/03/2031,1\nP3,A,16/03/2031,5\n",
        {"A": 1, "B": 0.25},
    ),
}


@pytest.mark.parametrize("export", EXPORTS)
def test_the_load(export):
    text, expected = EXPORTS[export]
    assert loads(text, load="offered") == expected


@pytest.mark.parametrize(
    ("export", "kappa"),
    [
        ("cell counters with a preamble and a count of records", 28),
        ("days across, with two measures under each", 61),
    ],
)
def test_the_servers_are_found_and_the_load_is_carried(export, kappa):
    result = reading(EXPORTS[export][0])
    assert result.problem.kappa == kappa
    assert any("The load is what was carried" in note for note in result.notes)
