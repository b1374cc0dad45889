"""The Erlang function on large arrays, against the bare formula."""

from functools import partial

import numpy as np

from erlang_widgets import erlang_b

from ._baseline import gamma_formula
from ._figures import Figure
from ._timing import best_times, peak_bytes


def _values(low, high, count):
    """Log-uniform traffic, with servers from 2 standard deviations short to 4 to spare."""
    rng = np.random.default_rng(0)
    traffic = np.exp(rng.uniform(np.log(low), np.log(high), count))
    return traffic, np.abs(traffic + rng.uniform(-2, 4, count) * np.sqrt(traffic))


def measure():
    for low, high in ((1e-6, 0.1), (0.1, 1e4), (1e4, 1e6)):
        values = _values(low, high, 100_000)
        ours, formula = best_times(partial(erlang_b, *values), partial(gamma_formula, *values))
        label = f"erlang_b on 1e5 values of {low:g} to {high:g} Erl, times the formula"
        yield Figure(label, ours / formula, 2)
    traffic, servers = _values(0.1, 1e4, 10_000_000)
    peak = peak_bytes(partial(erlang_b, traffic, servers))
    yield Figure("erlang_b on 1e7 values, peak memory over one array's", peak / traffic.nbytes, 2)
