"""Runs `measure()` of every `bench_*.py`, or of those named: `python -m tests.benchmarks edit`."""

import sys
from importlib import import_module
from pathlib import Path

found = sorted(
    path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*.py")
)
missed = 0
for name in sys.argv[1:] or found:
    for figure in import_module(f"tests.benchmarks.bench_{name}").measure():
        goal = "".join(
            f", {words} {limit:g}"
            for words, limit in (("at most", figure.at_most), ("at least", figure.at_least))
            if limit is not None
        )
        verdict = "ok    " if figure.met else "MISSED"
        print(f"{verdict} {figure.name}: {figure.value:.2f} {figure.unit}{goal}. {figure.detail}")
        missed += not figure.met
sys.exit(1 if missed else 0)
