"""Reading an invented log of calls, against pandas with parsed dates and a group-by."""

import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from erlang_widgets import TableError, read_table

from ._figures import Figure
from ._timing import best_times

# Prints how far a read raises the resident memory of a process that has imported what it needs.
_MEMORY = """
import re, sys, pandas
from erlang_widgets import read_table
def status(key):
    return 1024 * int(re.search(key + r":\\s*(\\d+)", open("/proc/self/status").read())[1])
before = status("VmRSS")
read_table(sys.argv[1], 1000)
print(status("VmHWM") - before)
"""


def write_log(path, count, *, ends):
    """A month of calls on 200 routes, unsorted, with either their ends or their durations."""
    rng = np.random.default_rng(0)
    start = np.datetime64("2031-03-01", "s") + rng.integers(0, 31 * 86_400, count)
    lasts = rng.exponential(180, count).astype(int)
    routes = np.array([f"Route {n}" for n in range(200)])[rng.integers(0, 200, count)]
    last = {"End": start + lasts} if ends else {"Duration (s)": lasts}
    pd.DataFrame({"Route": routes, "Start": start, **last}).to_csv(path, index_label="Call")
    return path


def _with_pandas(path, ends):
    frame = pd.read_csv(path, parse_dates=["Start", "End"] if ends else ["Start"])
    lasts = (frame["End"] - frame["Start"]).dt.total_seconds() if ends else frame["Duration (s)"]
    return lasts.groupby([frame["Route"], frame["Start"].dt.hour]).sum()


def _refusal_time(path):
    start = time.process_time()
    with suppress(TableError):
        read_table(path, 1000)
        raise AssertionError("the table was read")
    return time.process_time() - start


def measure():
    with tempfile.TemporaryDirectory() as folder:
        for ends, kind in ((True, "with ends"), (False, "with durations")):
            large = write_log(Path(folder, "large.csv"), 1_000_000, ends=ends)
            small = write_log(Path(folder, "small.csv"), 100_000, ends=ends)
            jobs = [partial(read_table, path, 1000) for path in (large, small)]
            ours, tenth, theirs = best_times(*jobs, partial(_with_pandas, large, ends), rounds=3)
            yield Figure(f"read_table on 1e6 events {kind}, times pandas", ours / theirs, 3)
            yield Figure(f"read_table on 1e6 events {kind}, times 1e5 events", ours / tenth, 12)
            if sys.platform == "linux":
                peak = int(subprocess.check_output([sys.executable, "-c", _MEMORY, large]))
                label = f"read_table on 1e6 events {kind}, memory over the file's size"
                yield Figure(label, peak / large.stat().st_size, 5)
        header, rows = large.read_bytes().split(b"\n", 1)
        large.write_bytes(header + b"\n" + rows * 6)
        yield Figure("refusing 6e6 events, times reading 1e6", _refusal_time(large) / ours, 1)
