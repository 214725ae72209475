"""Builds Exitbid for this system, from pinned versions, into dist/.

python3 installer/build.py            the program's folder, the downloads and their checksums
python3 installer/build.py --folder   the folder alone
"""

import os
import shutil
import subprocess
import sys
import venv
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(CHECKOUT), str(CHECKOUT / "client")]

from installer import system_packages  # noqa: E402
from installer.environment import SetUpFailed, python_in, run, say  # noqa: E402
from installer.packages import downloads  # noqa: E402

WORK, DIST = CHECKOUT / "build", CHECKOUT / "dist"
_CONSTRAINTS = CHECKOUT / "installer" / "constraints.txt"


def main() -> int:
    parser = ArgumentParser(description=__doc__, formatter_class=RawDescriptionHelpFormatter)
    parser.add_argument("--folder", action="store_true", help="pack nothing")
    folder_only = parser.parse_args().folder
    # Whoever installs the program must be able to read it, whatever the builder's habits.
    os.umask(0o022)
    try:
        system_packages.provide_for_building()
        _freeze(_pinned_python())
        if not folder_only:
            for path in downloads.pack(DIST, WORK):
                print(f"{path}  {path.stat().st_size / 1e6:.1f} MB")
    except (SetUpFailed, OSError, subprocess.CalledProcessError) as error:
        say(f"Exitbid could not be built. {error}")
        return 2
    return 0


def _pinned_python() -> Path:
    """A new environment that holds Exitbid's wheel, so that nothing stale or spare is frozen."""
    shutil.rmtree(WORK, ignore_errors=True)
    venv.create(WORK / "venv", with_pip=True, symlinks=os.name == "posix")
    python = python_in(WORK / "venv")
    pip = [
        str(python),
        "-m",
        "pip",
        "install",
        "--quiet",
        "--disable-pip-version-check",
        "--no-compile",
    ]
    pip += ["--only-binary", ":all:", "--constraint", str(_CONSTRAINTS)]
    say("Installing the pinned packages.")
    run(*pip, "hatchling", "setuptools")
    run(*pip, "--no-build-isolation", f"{CHECKOUT}[freeze]")
    return python


def _freeze(python: Path) -> None:
    shutil.rmtree(DIST, ignore_errors=True)
    say(f"Freezing the program into {DIST}")
    places = ("--distpath", DIST, "--workpath", WORK)
    spec = CHECKOUT / "installer" / "frozen" / "exitbid.spec"
    run(python, "-m", "PyInstaller", "--log-level", "WARN", *places, spec)


if __name__ == "__main__":
    raise SystemExit(main())
