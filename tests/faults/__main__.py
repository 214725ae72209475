"""Runs the fault simulation: `python -m tests.faults`."""

import argparse
import sys
from collections import Counter

from tests.faults.events import Events
from tests.faults.simulation import Violation, simulate


def replay(seed):
    events = Events(seed)
    try:
        simulate(seed, events)
    finally:
        print("\n".join(events.trace))
    return 0


def run(seeds):
    counts, failures = Counter(), 0
    for seed in seeds:
        try:
            counts += simulate(seed)
        except Violation as violation:
            failures += 1
            print(violation, flush=True)
    for what, times in sorted(counts.items()):
        print(f"{times:>10,}  {what}")
    print(f"{len(seeds):,} seeds, {failures:,} failed.")
    return int(failures > 0)


def main():
    parser = argparse.ArgumentParser("python -m tests.faults", description="Bids under faults.")
    parser.add_argument("--seeds", type=int, default=10_000, help="how many (default: 10000)")
    parser.add_argument("--first", type=int, default=0, help="the seed to start from")
    parser.add_argument("--seed", type=int, help="replay this one, and print what happened")
    asked = parser.parse_args()
    if asked.seed is not None:
        return replay(asked.seed)
    return run(range(asked.first, asked.first + asked.seeds))


if __name__ == "__main__":
    sys.exit(main())
