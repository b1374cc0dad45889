from pathlib import Path
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import nbformat
import pytest

from erlang_widgets import FrontierWidget, plan_csv, read_problem
from erlang_widgets.cli import _app, main
from tests.browser.harness import free_port, serving
from tests.cli.helpers import PROGRAM


@pytest.fixture
def served(monkeypatch):
    """The problem on each page that a mock Voila is asked to serve, and the options it gets."""
    pages = []

    def serve(notebook, options):
        page = nbformat.read(notebook, 4)
        nbformat.validate(page)
        *statements, shown = page.cells[0].source.splitlines()
        with monkeypatch.context() as patch:
            patch.chdir(notebook.parent)
            exec("\n".join(statements), namespace := {})
            widget = eval(shown, namespace)
        assert isinstance(widget, FrontierWidget)
        pages.append((widget.problem, options))
        widget.close()

    monkeypatch.setattr(_app, "_serve", serve)
    return pages


def test_the_page_shows_the_table(table, served):
    problem = read_problem(table).replace(
        names=["'''\"\\", "=A1", "<b>x</b> & $a$"], weights=[1, 2, 3]
    )
    Path("plan.csv").write_text(plan_csv(problem.compromise()), "utf-8")
    assert (
        main(["app", "--theme", "dark", "plan.csv", "--kappa=20", "--integer", "--port", "9000"])
        == 0
    )
    assert served == [(problem.replace(kappa=20, integer=True), ["--theme=dark", "--port=9000"])]


def test_without_a_file_the_page_shows_the_example(served):
    main(["app"])
    assert served == [(FrontierWidget().problem, [])]


def test_bad_input_starts_no_server(table, served, refusal):
    assert "no such file" in refusal("app", "absent.csv")
    assert "--kappa must be above zero" in refusal("app", table, "--kappa=0")
    assert "name a FILE" in refusal("app", "--kappa=5")
    assert "127.0.0.1 only" in refusal("app", "--Voila.ip=0.0.0.0")
    assert "127.0.0.1 only" in refusal("app", "--ip", "0.0.0.0")
    assert served == []


def test_voila_serves_the_widget_to_this_computer_only(table, tmp_path):
    port, scratch = free_port(), tmp_path / "scratch"
    scratch.mkdir()
    (tmp_path / "voila.json").write_text('{"Voila": {"ip": "127.0.0.2"}}')
    command = [*PROGRAM, "app", table, "--no-browser", "--port", str(port)]
    address = f"http://127.0.0.1:{port}/"
    with serving(command, port, tmp_path, TMPDIR=str(scratch)):
        with urlopen(address) as reply:
            page = reply.read().decode()
        with pytest.raises(HTTPError, match="403"):
            urlopen(Request(address, headers={"Host": "elsewhere.invalid"}))
    assert "application/vnd.jupyter.widget-view+json" in page
    assert "error when executing" not in page
    assert list(scratch.glob("erlang-widgets-*")) == []
