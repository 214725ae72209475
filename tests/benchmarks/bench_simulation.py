"""`exitbid simulate` as a whole process, against NumPy drawing and sorting as many prices."""

import csv
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from exitbid.files.cmus import read_cmus
from exitbid.market.assumptions import Market
from exitbid.market.invented_field import generate_rivals
from exitbid_engine.amounts import mw_text
from tests.benchmarks.figures import WITH_PEAK, Figure, best_seconds
from tests.builders import T4

REAL_DATA = Path(__file__).parents[3] / "shared" / "data"
CMUS, MINE = 756, 61
BASELINE = f"import numpy; numpy.random.default_rng(0).random((10_000, {CMUS})).argsort(axis=1)"


def measure():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        field, company, described = field_file(folder)
        plan = folder / "plan.csv"
        mine = read_cmus(field).of_company(company)
        plan.write_text("cmu_id,exit_price\n" + "".join(f"{cmu.cmu_id},20\n" for cmu in mine))
        command = [sys.executable, "-c", WITH_PEAK, "simulate", "--auction", "t-4-2028-29"]
        command += ["--cmus", field, "--company", company, "--bids", plan, "--json", "--runs"]
        ours, theirs = best_seconds(
            lambda: simulated(command, 10_000),
            lambda: subprocess.run([sys.executable, "-c", BASELINE], check=True),
            repeats=9,
            clock=processor_seconds,
        )
        detail = f"{ours:.2f} s and {theirs:.2f} s, on {described}"
        yield Figure("Simulation, 10,000 markets", ours / theirs, "× NumPy", 1.5, detail=detail)
        yield Figure("Simulation, 100,000 markets", simulated(command, 100_000), "MB", 500)
    backtest = [sys.executable, "-m", "exitbid", "backtest"]
    (seconds,) = best_seconds(
        lambda: subprocess.run(backtest, check=True, capture_output=True), repeats=1
    )
    yield Figure("Back-test", seconds, "s", 120)


def processor_seconds():
    """Of the finished commands. Other work on the machine moves it far less than the clock."""
    times = os.times()
    return times.children_user + times.children_system


def simulated(command, runs):
    """Runs the command, and gives its peak memory in MB."""
    printed = subprocess.check_output([*command, str(runs)], stderr=subprocess.DEVNULL, text=True)
    findings, peak_kb = printed.rstrip().rsplit("\n", 1)
    assert json.loads(findings)["kept"] == runs
    return int(peak_kb) / 1000


def field_file(folder):
    """The real field where NESO's data is at hand, or else a generated one of the same size."""
    real = REAL_DATA / "field-t-4-2028-29.csv"
    if real.is_file():
        return real, "SSE GENERATION LIMITED", "the real field"
    path = folder / "field.csv"
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file)
        writer.writerow(["cmu_id", "company", "technology", "capacity_mw"])
        for index, cmu in enumerate(generate_rivals(T4, [], Market.TYPICAL, seed=1)[:CMUS]):
            company = "Mine" if index >= CMUS - MINE else cmu.company
            writer.writerow([cmu.cmu_id, company, cmu.technology, mw_text(cmu.capacity_kw)])
    return path, "Mine", "a generated field"
