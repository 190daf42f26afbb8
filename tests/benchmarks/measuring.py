"""Timing and memory, for the benchmarks."""

import resource
import statistics
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))


def seconds(action, repeats=1, clock=time.perf_counter):
    """The median time of `action`, and its last answer."""
    times = []
    for _ in range(repeats):
        began = clock()
        answer = action()
        times.append(clock() - began)
    return statistics.median(times), answer


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (
        1e6 if sys.platform == "darwin" else 1e3
    )
