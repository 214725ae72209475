"""Checks a built or installed Exitbid on Linux, with no Python on PATH and a home of its own.

python3 installer/check.py             the frozen program in dist/
python3 installer/check.py PROGRAM     any other `exitbid`, such as a wheel's or the .deb's
"""

import sys
import time
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from pathlib import Path
from subprocess import SubprocessError
from tempfile import TemporaryDirectory

CHECKOUT = Path(__file__).resolve().parents[1]
sys.path.insert(0, str(CHECKOUT))

from installer.checks.desktop import x_display  # noqa: E402
from installer.checks.jobs import JOBS  # noqa: E402
from installer.checks.program import CheckFailed, Program  # noqa: E402


def main() -> int:
    parser = ArgumentParser(description=__doc__, formatter_class=RawDescriptionHelpFormatter)
    frozen = CHECKOUT / "dist" / "exitbid" / "exitbid"
    parser.add_argument("program", metavar="PROGRAM", nargs="?", type=Path, default=frozen)
    path = parser.parse_args().program.absolute()
    failures = 0
    with x_display() as display:
        for job in JOBS:
            name, began = job.__name__.replace("_", " "), time.monotonic()
            try:
                with TemporaryDirectory() as home:
                    job(Program(path, Path(home), display))
            except (CheckFailed, OSError, SubprocessError, ValueError) as error:
                failures += 1
                print(f"FAILED  {name}: {error}", flush=True)
            else:
                print(f"ok      {name} ({time.monotonic() - began:.0f} s)", flush=True)
    print(f"{len(JOBS) - failures} passed, {failures} failed")
    return 1 if failures else 0


if __name__ == "__main__":
    raise SystemExit(main())
