"""Time and memory, measured so that the figures hold up on a busy machine."""

import math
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
