"""Settling a year of half-hours for 10 CMUs, against a bare pass of csv.DictReader."""

import io
import random
import subprocess
import sys
import tempfile
from contextlib import redirect_stdout
from datetime import date
from pathlib import Path

from exitbid.cli import main
from exitbid.common.london import LONDON
from exitbid_engine.agreements.months import days_from
from exitbid_engine.agreements.periods import periods_in
from tests.benchmarks.bench_register import bare_pass
from tests.benchmarks.figures import WITH_PEAK, Figure, best_seconds

CMUS, MORE_CMUS = 10, 20
WORDS = ["penalties", "--mw", "10", "--price", "65", "--delivery-year", "2023/24", "--json"]


def write_year(path, cmu_count, separator=",", newline="\n", point="."):
    chance, rows = random.Random(1), [("cmu_id", "date", "period", "obligation_mwh", "output_mwh")]
    for day in days_from(date(2023, 10, 1), date(2024, 9, 30)):
        for number in range(1, periods_in(day, LONDON) + 1):
            for unit in range(cmu_count):
                owed, made = (f"{chance.uniform(0, 5):.3f}".replace(".", point) for _ in range(2))
                rows.append((f"UNIT{unit}", f"{day:%d/%m/%Y}", str(number), owed, made))
    path.write_bytes("".join(separator.join(row) + newline for row in rows).encode())
    return path


def settle(path):
    with redirect_stdout(io.StringIO()):
        assert main([*WORDS, "--periods", str(path)]) == 0


def measure():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        year, large = write_year(folder / "a.csv", CMUS), write_year(folder / "b.csv", MORE_CMUS)
        saved = write_year(folder / "c.csv", CMUS, ";", "\r\n", ",")
        ours, bare, more, other = best_seconds(
            lambda: settle(year),
            lambda: bare_pass(year),
            lambda: settle(large),
            lambda: settle(saved),
        )
        title = f"Settlement of a year for {CMUS} CMUs"
        for kind, seconds in (("", ours), (", saved with decimal commas", other)):
            detail = f"{seconds:.3f} s against {bare:.3f} s"
            yield Figure(title + kind, seconds / bare, "× csv.DictReader", 5, detail=detail)
        growth = more / MORE_CMUS / (ours / CMUS)
        yield Figure(
            f"Settlement for {MORE_CMUS} CMUs, time a row",
            growth,
            f"× that for {CMUS}",
            at_most=1.5,
        )
        if sys.platform == "linux":
            command = [sys.executable, "-c", WITH_PEAK, *WORDS, "--periods", year]
            done = subprocess.run(command, capture_output=True, text=True, check=True)
            yield Figure(f"{title}, memory", int(done.stdout.split()[-1]) / 1024, "MB", 500)
