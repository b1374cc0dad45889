"""Time and memory, measured so that the figures hold up on a busy machine."""

import math
import subprocess
import sys
import time
import tracemalloc


def best_times(*jobs, rounds=7):
    """Each job's least CPU time in seconds, over `rounds` that take the jobs in turn.

    A short job runs three times in each round, so that it too is timed with a warm cache.
    """
    best = [math.inf] * len(jobs)
    for _ in range(rounds):
        for index, job in enumerate(jobs):
            for _ in range(3):
                start = time.process_time()
                job()
                best[index] = min(best[index], time.process_time() - start)
                if best[index] > 0.05:
                    break
    return best


def peak_bytes(job):
    """The most memory that `job` holds at once, its result included."""
    tracemalloc.start()
    try:
        job()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def process_megabytes(script):
    """The peak memory of a new process that runs `script`: resident on Linux, else allocated."""
    if sys.platform == "linux":
        peak = "1024 * int(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    else:
        script = f"import tracemalloc; tracemalloc.start()\n{script}"
        peak = "tracemalloc.get_traced_memory()[1]"
    return int(subprocess.check_output([sys.executable, "-c", f"{script}\nprint({peak})"])) / 1e6
