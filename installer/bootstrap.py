"""Sets Exitbid up in this checkout's .venv, with nothing but Python, and starts it.

python3 installer/bootstrap.py                    open the application
python3 installer/bootstrap.py COMMAND ...        run `exitbid COMMAND ...`
python3 installer/bootstrap.py test [ARGUMENTS]   run the tests; the arguments go to pytest
python3 installer/bootstrap.py develop            install all that the tests need, and stop

On Windows, write `py` for `python3`.
"""

# This file keeps to Python 3.6's syntax, so that an old Python gets as far as this message.
import sys

if sys.version_info < (3, 11):  # noqa: UP036
    print(
        f"Exitbid needs Python 3.11 or newer, and this is {sys.version.split()[0]}. Install a "
        "newer one and run this with it, such as: python3.12 installer/bootstrap.py, or on "
        "Windows: py -3.12 installer/bootstrap.py",
        file=sys.stderr,
    )
    raise SystemExit(2)

import os
import subprocess
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
sys.path[:0] = [str(CHECKOUT), str(CHECKOUT / "client")]

from exitbid.doctor.display import display_problem  # noqa: E402
from installer import system_packages  # noqa: E402
from installer.environment import Environment, SetUpFailed, say  # noqa: E402

DEMONSTRATION = ["rehearse", "--headless", "--auction", "t-4-2030-31"]
"""The command's default auction had so little to spare that it clears in round 1."""
_MOST_WORKERS = 8


def main(arguments: list[str]) -> int:
    if arguments in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    testing = arguments[:1] in (["test"], ["develop"])
    environment = Environment(CHECKOUT)
    try:
        environment.install(with_tests=testing)
    except (SetUpFailed, OSError) as error:
        say(f"Exitbid could not be set up. {error}")
        return 2
    system_packages.provide(with_tests=testing)
    if arguments[:1] == ["develop"]:
        return 0
    if testing:
        os.chdir(CHECKOUT)
        workers = max(2, min(os.cpu_count() or 2, _MOST_WORKERS))
        return _hand_over(environment, ["pytest", "-n", str(workers), "-rfEs", *arguments[1:]])
    return _hand_over(environment, ["exitbid", *(arguments or _opening())])


def _opening() -> list[str]:
    problem = display_problem()
    if problem is None:
        return []
    say(f"{problem}\nHere is a rehearsal in the terminal instead.\n")
    return DEMONSTRATION


def _hand_over(environment: Environment, module_and_arguments: list[str]) -> int:
    command = [str(environment.python), "-m", *module_and_arguments]
    os.environ["PATH"] = os.pathsep.join([str(environment.python.parent), *os.get_exec_path()])
    if os.name == "posix":
        # Signals then reach the application itself. Windows has no true exec.
        os.execv(command[0], command)
    return subprocess.call(command)


if __name__ == "__main__":
    try:
        raise SystemExit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        raise SystemExit(130) from None
