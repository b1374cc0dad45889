"""The notebooks that were handed out at commit 6a42655 keep running. Never change their record."""

import json
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from ipywidgets import Widget

from erlang_widgets._shipped import shipped_folder

CODE = json.loads((Path(__file__).parent / "data/6a42655.json").read_bytes())
# A result that each printed then.
PRINTED = {
    "00": "Lines for 1% blocking: [64 30 11]",
    "01": "A target of 0.1% needs 21 whole lines",
    "02": "efficient, whole 14.00 + 4.00 lines lose 0.759 Erl",
    "03": "plain: Converged after 62 steps. Order at iterate 20: 1.1",
    "04": "Centre is fixed from step 43",
    "05": "Beds: [50 30 18 13  8  5] against [51 29 18 13  8  5]",
}


@pytest.mark.parametrize("name", CODE)
def test_an_old_copy_runs(name, monkeypatch, capsys):
    monkeypatch.chdir(shipped_folder())
    plt.switch_backend("agg")
    monkeypatch.setattr(plt, "show", plt.close)
    namespace = {}
    for cell in CODE[name]:
        exec(cell, namespace)
    Widget.close_all()
    assert PRINTED[name[:2]] in capsys.readouterr().out
