"""How long a whole process takes, and how much memory, to refuse a table past the limits."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.figures import Figure
from tests.files.writing import SHEET, rewrite, workbook

HEADER = ["cmu_id", "capacity_mw"]
# The process reports its own peak: Linux's ru_maxrss would include its parent's.
SCRIPT = """
import re, sys
from exitbid.cli import main
status = main(["cmus", sys.argv[1]])
if sys.platform == "linux":
    print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
sys.exit(status)
"""


def csv_of(folder, row_count, padding):
    path = folder / "table.csv"
    path.write_text("cmu_id,capacity_mw,note\n" + f"A,1,{'x' * padding}\n" * row_count)
    return path


def long_workbook(folder):
    cells = "<c><v>1</v></c>" * 30
    rows = "".join(f'<row r="{number}">{cells}</row>' for number in range(2, 200_003))
    path = workbook(folder, [HEADER])
    return rewrite(path, SHEET, lambda text: text.replace("</sheetData>", f"{rows}</sheetData>"))


def swollen_workbook(folder):
    path = workbook(folder, [HEADER])
    return rewrite(path, SHEET, lambda text: text + " " * 101_000_000)


def stray_cell(folder):
    return workbook(folder, [HEADER], lambda _, sheet: sheet.write("XFD199999", 1))


TABLES = {
    "CSV of 101 MB": (lambda folder: csv_of(folder, 101_000, 995), "100 MB"),
    "CSV of 200,001 rows and 99 MB": (lambda folder: csv_of(folder, 200_001, 490), "200,000"),
    "xlsx of 200,001 rows and 95 MB": (long_workbook, "200,000"),
    "xlsx whose sheet unpacks to 101 MB": (swollen_workbook, "100 MB"),
    "xlsx with a far-away cell": (stray_cell, "XFD"),
}


def measure():
    with tempfile.TemporaryDirectory() as folder:
        for name, (write, cause) in TABLES.items():
            command = [sys.executable, "-c", SCRIPT, write(Path(folder))]
            started = time.perf_counter()
            done = subprocess.run(command, capture_output=True, text=True, check=False)
            seconds = time.perf_counter() - started
            assert (done.returncode, cause in done.stderr) == (2, True), done.stderr
            yield Figure(f"Refusal: {name}, time", seconds, "s", at_most=2)
            if done.stdout:
                yield Figure(f"Refusal: {name}, memory", int(done.stdout) / 1024, "MB", 500)
