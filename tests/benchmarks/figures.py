"""What a benchmark reports, and how it times things."""

import time
from dataclasses import dataclass

# Runs a command, then prints its own peak in kB: Linux's ru_maxrss would include its parent's.
WITH_PEAK = """
import re, sys
from exitbid.cli import main
assert main(sys.argv[1:]) == 0
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""


@dataclass(frozen=True)
class Figure:
    name: str
    value: float
    unit: str
    at_most: float | None = None
    at_least: float | None = None
    detail: str = ""

    @property
    def met(self):
        too_high = self.at_most is not None and self.value > self.at_most
        too_low = self.at_least is not None and self.value < self.at_least
        return not (too_high or too_low)


def best_seconds(*jobs, repeats=5, clock=time.perf_counter):
    """Each job's best time. They take turns, so that a busy machine slows all alike."""
    times = [[] for _ in jobs]
    for _ in range(repeats):
        for job, taken in zip(jobs, times, strict=True):
            started = clock()
            job()
            taken.append(clock() - started)
    return [min(taken) for taken in times]
