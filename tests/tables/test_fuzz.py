"""Whatever it is given, the reader returns a problem or raises its own one-line error.

For a longer sweep, set ERLANG_FUZZ_CASES.
"""

import csv
import io
import os
import random
import zipfile

import pytest

from erlang_widgets import Problem, TableError, plan_csv
from tests.tables.helpers import CLEAN, EXPECTED, ROWS, read, saved, workbook

CASES = int(os.environ.get("ERLANG_FUZZ_CASES", "600"))
SAMPLES = [
    CLEAN,
    "Week 9;;\n\nGroup;Calls per hour;Holding time (s)\nA;1.200;90,5\nB;30;300\nTotal;1.230;\n",
    "ward\tarrivals\tstay\tbeds\n\tper day\t\t\nA\t8\t4:30:00\t38\nB\t4.5\t3 h\t15\n",
    "name,carried,servers,weight,min\nA,8,10,1,0\nB,2,5,2,1\nSubtotal,10,15\n\nSource: none\n",
    "A,5\nB,6\n",
    plan_csv(EXPECTED.replace(names=["=A1", " b\n", "Total"]).compromise()),
]
PIECES = [
    *",;\t|\n\r\"' .-:0159eE%/()\0\ufeff²٣κ",
    *[
        "Total",
        "Average",
        "traffic",
        "servers",
        "name",
        "kappa",
        "carried",
        "(mm:ss)",
        "per 0 h",
        "sep=",
        "---",
    ],
    *["1e308", "1e-320", "1e999", "nan", "9" * 400, "1,234", "\n\n", "erlang_widgets_plan"],
]
KEYWORDS = {
    "kappa": [50, 2.5, 0, 1e300],
    "integer": [True, False],
    "decimal": [".", ",", "x"],
    "encoding": ["cp1250", "utf-16", "hex", "none"],
    "sheet": [1, 0, "S"],
    "rate_unit": ["h", "15 min", ""],
    "holding_unit": ["s", "mm:ss", "h:mm"],
    **{
        f"{role}_column": [0, 1, 2, 3, 4, "traffic", ""]
        for role in (
            "name",
            "traffic",
            "rate",
            "holding",
            "carried",
            "servers",
            "weight",
            "minimum",
        )
    },
}


def mutated(rng, text):
    for _ in range(rng.randint(1, 5)):
        at, lines = rng.randint(0, len(text)), text.splitlines(keepends=True)
        if rng.random() < 0.2:
            text = "".join(rng.choices(lines, k=len(lines)))
        else:
            text = text[:at] + rng.choice(["", *PIECES]) + text[at + rng.choice([0, 0, 1, 3, 9]) :]
    return text


def damaged_text(rng):
    text = mutated(rng, rng.choice(SAMPLES))
    encoding = rng.choice([None, None, "utf-8", "utf-16", "cp1252"])
    return text.encode(encoding, "replace") if encoding else text


def damaged_workbook(rng, data=saved(workbook(S=ROWS))):  # noqa: B008
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(packed, "w") as target:
        victim = rng.choice([*source.namelist(), *["xl/worksheets/sheet1.xml"] * 9])
        for name in source.namelist():
            xml = source.read(name).decode()
            target.writestr(name, mutated(rng, xml) if name == victim else xml)
    return packed.getvalue()


def noise(rng):
    return rng.choice(
        [rng.randbytes(rng.randint(0, 80)), "".join(rng.choices(PIECES, k=rng.randint(0, 30)))]
    )


@pytest.mark.parametrize(
    ("make", "cases"), [(damaged_text, CASES), (noise, CASES), (damaged_workbook, CASES // 20)]
)
def test_a_problem_or_a_clear_error(make, cases):
    for seed in range(cases):
        rng = random.Random(seed)
        content = make(rng)
        keywords = {key: rng.choice(KEYWORDS[key]) for key in KEYWORDS if rng.random() < 0.04}
        if rng.random() < 0.5:
            keywords["kappa"] = 50
        try:
            outcome = read(content, **keywords)
        except TableError as error:
            outcome = str(error)
        except Exception as error:
            error.add_note(f"seed {seed}: {content!r:.500}, {keywords}")
            raise
        assert isinstance(outcome, Problem) or (outcome.isprintable() and len(outcome) < 2500), seed


def test_a_table_saved_in_a_random_style_is_read_rightly_or_not_at_all():
    refused = 0
    for seed in range(CASES):
        rng = random.Random(seed)
        scale, digits = rng.choice([20, 200, 5000]), rng.randint(0, 4)
        traffic = [round(rng.uniform(1, scale), digits) for _ in range(rng.randint(1, 6))]
        servers = [int(load * rng.uniform(0.7, 1.5)) + 2 for load in traffic]
        names = [
            f"{rng.choice(['Quay', 'Süd, Ost', 'a;b', 'Old Town'])} {n}"
            for n in range(len(traffic))
        ]
        rows = list(zip(names, traffic, servers, strict=True))
        if rng.random() < 0.4:
            rows.append((rng.choice(["Total", "SUM", "Gesamt"]), sum(traffic), sum(servers)))
        marks = str.maketrans(dict(zip(".,", rng.choice([".,", ",.", ".'", ", "]), strict=True)))
        separator = rng.choice(",;\t")
        # Between commas, 1.234 is a decimal unless something says otherwise.
        grouping = "" if separator == "," == ".".translate(marks) else rng.choice(["", ","])
        rows = [
            [name, f"{a:{grouping}.{digits}f}".translate(marks), f"{x:{grouping}}".translate(marks)]
            for name, a, x in rows
        ]
        if rng.random() < 0.8:
            title = rng.choice([[], [["Traffic, week 9"]], [["Busy hour"], []]])
            rows = [*title, ["Cell", "Traffic (Erl)", "Lines"], *rows]
        text = io.StringIO()
        csv.writer(text, delimiter=separator).writerows(rows)
        try:
            problem = read(text.getvalue().encode(rng.choice(["utf-8", "utf-16", "cp1252"])))
        except TableError as error:
            refused += 1
            message = str(error)
            assert "decimal=" in message, (seed, text.getvalue())
        else:
            expected = Problem(traffic, sum(servers), names=names, current_servers=servers)
            assert problem == expected, (seed, text.getvalue())
    assert refused < CASES / 50
