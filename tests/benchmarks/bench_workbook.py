"""Reaching a short bid sheet in a large model, against calamine's reading of that sheet alone."""

import random
import subprocess
import sys
import tempfile
from pathlib import Path

from python_calamine import CalamineWorkbook
from xlsxwriter import Workbook

from exitbid.files.bids import read_bids
from exitbid_engine.gb.cmus import Cmu
from tests.benchmarks.figures import Figure, best_seconds

BIDS, ROWS, COLUMNS = 100, 17_520, 100
CMUS = [Cmu(f"U{number}", 10_000) for number in range(BIDS)]

_PEAK = """
import sys
from pathlib import Path
from exitbid.files.bids import read_bids
from exitbid_engine.gb.cmus import Cmu
read_bids(Path(sys.argv[1]), [Cmu(f"U{number}", 10_000) for number in range(100)])
print(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
"""


def write_model(path):
    chance = random.Random(1)
    with Workbook(path, {"constant_memory": True}) as book:
        model, bids = book.add_worksheet("Half-hourly"), book.add_worksheet("Bids")
        model.write_row(0, 0, [f"Case {number}" for number in range(COLUMNS)])
        for row in range(1, ROWS + 1):
            model.write_row(row, 0, [chance.randint(0, 20_000) / 100 for _ in range(COLUMNS)])
        bids.write_row(0, 0, ["CMU", "Exit price"])
        for row, cmu in enumerate(CMUS, 1):
            bids.write_row(row, 0, [cmu.cmu_id, chance.randint(0, 2500) / 100])


def bare_read(path):
    CalamineWorkbook.from_path(path).get_sheet_by_name("Bids").to_python()


def measure():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "model.xlsx"
        write_model(path)
        ours, bare = best_seconds(lambda: read_bids(path, CMUS), lambda: bare_read(path))
        name = f"{BIDS} bids beside {ROWS:,} rows of {COLUMNS} columns"
        detail = f"calamine takes {bare:.3f} s; {len(read_bids(path, CMUS).bids)} bids read"
        yield Figure(name, ours, "s", at_most=max(0.5, 2 * bare), detail=detail)
        peak_kb = subprocess.check_output([sys.executable, "-c", _PEAK, path])
        yield Figure(f"{name}, memory", int(peak_kb) / 1000, "MB", at_most=300)
