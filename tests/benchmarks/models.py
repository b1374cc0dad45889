"""The whole-server frontier under each traffic model, against Erlang B's."""

from functools import partial

import numpy as np

from erlang_widgets import Problem, models

from ._figures import Figure
from ._timing import best_times

_TRAFFIC = np.geomspace(100, 2, 25)
_DAY = 1 + 0.6 * np.sin(np.arange(24) * np.pi / 12 + np.linspace(0, 3, 25)[:, None])
_MODELS = {
    "Retries": models.Retries(0.7),
    "Bursty": models.Bursty(2.5),
    "Engset": models.Engset(np.ceil(4 * _TRAFFIC)),
    "ErlangA": models.ErlangA("2 min"),
    "ErlangC": models.ErlangC("20 s"),
    "Varying with 24 periods": models.Varying(_DAY),
}


def _frontier(model):
    kappa = round(1.1 * _TRAFFIC.sum())
    return Problem(_TRAFFIC, kappa, integer=True, holding_time="3 min", model=model).frontier()


def measure():
    jobs = [partial(_frontier, model) for model in (None, *_MODELS.values())]
    plain, *others = best_times(*jobs, rounds=10)
    yield Figure("Whole-server frontier of 25 groups under Erlang B, ms", 1e3 * plain)
    for name, time in zip(_MODELS, others, strict=True):
        target = 25 if name.startswith("Varying") else 5
        yield Figure(f"{name}, times Erlang B's", time / plain, target)
