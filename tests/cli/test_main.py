"""What all the commands share."""

import inspect
import sys

import pytest

from erlang_widgets import read_problem
from erlang_widgets.cli import main


def help_of(capsys, *words):
    with pytest.raises(SystemExit) as stop:
        main([*words, "--help"])
    assert stop.value.code == 0
    return capsys.readouterr().out


def test_help_lists_the_commands(capsys):
    assert {"lab", "app", "solve", "exercises"} <= set(help_of(capsys).split())
    assert "DIR" in help_of(capsys, "lab")


@pytest.mark.parametrize("command", ["solve", "app"])
def test_each_keyword_of_read_problem_has_a_flag(command, capsys):
    _, *keywords = inspect.signature(read_problem).parameters
    text = help_of(capsys, command)
    assert [keyword for keyword in keywords if f"--{keyword.replace('_', '-')}" not in text] == []


def test_an_unknown_command(refusal):
    assert "solve" in refusal("slove")


@pytest.mark.parametrize(("command", "module"), [("lab", "jupyterlab"), ("app", "voila")])
def test_a_command_names_the_extra_that_it_lacks(command, module, tmp_path, monkeypatch, refusal):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, module, None)
    assert 'pip install ".[lab]"' in refusal(command)
    assert list(tmp_path.iterdir()) == []
