import re
import shlex

import pytest

from erlang_widgets.cli import main


@pytest.fixture
def table(tmp_path, monkeypatch):
    """An invented table, in a temporary folder that is the current one."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cells.csv").write_text(
        "name,traffic,servers\nQuay,9,11\nSüd,4,3\nPark,1,4\n", "utf-8"
    )
    return "cells.csv"


@pytest.fixture
def refusal(capsys):
    """Runs a command that must fail with one line and no output, and returns the line."""

    def run(*words):
        try:
            status = main(words)
        except SystemExit as stop:
            status = stop.code
        out, err = capsys.readouterr()
        err = re.sub(r"(?m)^(note|warning): .*\n", "", err)  # on how the table was read
        assert status in (1, 2)
        assert (out, len(err.splitlines())) == ("", 1)
        assert err.startswith("erlang-widgets: error: ")
        return err

    return run


@pytest.fixture
def printed(capsys):
    """Runs a command line that must succeed, and returns what it printed: `.out` and `.err`."""

    def run(line):
        status = main(shlex.split(line))
        streams = capsys.readouterr()
        assert status == 0, streams.err
        return streams

    return run
