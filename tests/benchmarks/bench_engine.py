"""A whole auction in the engine, against assume-framework's clearing and against its own size."""

import json
import os
import random
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.clearing import clear
from tests.benchmarks.figures import Figure, best_seconds
from tests.builders import auction, maker

CMUS = 10_000
HOW_TO_INSTALL = """\
Skipped the comparison with assume-framework, which is never a dependency. To run it:
    python -m venv FOLDER && FOLDER/bin/pip install assume-framework
and set EXITBID_ASSUME_PYTHON to FOLDER/bin/python."""


def measure():
    small, large = half_winning(CMUS), half_winning(10 * CMUS)
    seconds, large_seconds = best_seconds(lambda: clear(*small), lambda: clear(*large))
    yield Figure(
        "Engine, ten times the CMUs",
        large_seconds / seconds,
        "× the time",
        at_most=15,
        detail=f"{seconds * 1000:.1f} ms for {CMUS:,} and {large_seconds * 1000:.0f} ms",
    )
    python = os.environ.get("EXITBID_ASSUME_PYTHON") or (find_spec("assume") and sys.executable)
    if not python:
        print(HOW_TO_INSTALL, file=sys.stderr)
        return
    theirs = min((baseline(python, *small) for _ in range(3)), key=lambda run: run["seconds"])
    yield Figure(
        f"Engine, {CMUS:,} CMUs, against assume-framework",
        theirs["seconds"] / seconds,
        "× as fast",
        at_least=10,
        detail=f"{seconds * 1000:.1f} ms and {theirs['seconds'] * 1000:.0f} ms, "
        f"with {len(clear(*small).awards):,} and {theirs['winners']:,} winners",
    )


def half_winning(count):
    """Every CMU has an Exit Bid, and demand is for half of the capacity."""
    draw = random.Random(1)
    cmus = [maker(f"C{number}", draw.randint(1000, 17_000) / 1000) for number in range(count)]
    half_kw = sum(cmu.capacity_kw for cmu in cmus) // 2
    rules = auction(
        target_kw=half_kw,
        volume_at_cap_kw=half_kw * 97 // 100,
        volume_at_zero_kw=half_kw * 103 // 100,
    )
    return rules, cmus, {cmu.cmu_id: Bid(draw.randint(1, 7500)) for cmu in cmus}


def baseline(python, rules, cmus, bids):
    offers = [(bids[cmu.cmu_id].exit_pence / 100, cmu.capacity_kw / 1000) for cmu in cmus]
    # The package writes a log file into the current folder.
    with tempfile.TemporaryDirectory() as folder:
        finished = subprocess.run(
            [Path(python).absolute(), Path(__file__).with_name("assume_baseline.py")],
            input=json.dumps({"offers": offers, "demand_mw": rules.target_kw / 1000}),
            stdout=subprocess.PIPE,
            text=True,
            cwd=folder,
            check=True,
        )
    return json.loads(finished.stdout.splitlines()[-1])
