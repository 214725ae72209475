"""Makes the checkout's virtual environment, and installs into it when something has changed."""

import hashlib
import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path


class SetUpFailed(Exception):
    """The virtual environment could not be set up. The text says what to do."""


def say(message: str) -> None:
    # Standard output belongs to the application, whose --json prints nothing else there.
    print(message, file=sys.stderr, flush=True)


def succeeds(command: list[str], *, silently: bool = False) -> bool:
    output = subprocess.DEVNULL if silently else sys.stderr
    try:
        return not subprocess.call(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
    except OSError:
        return False


def run(*command: str | Path) -> None:
    if subprocess.call(command, stdin=subprocess.DEVNULL, stdout=sys.stderr):
        raise SetUpFailed(f"{Path(command[0]).name} failed, and its reason is above.")


def python_in(environment: Path) -> Path:
    return environment / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


class Environment:
    """The checkout's virtual environment."""

    def __init__(self, checkout: Path) -> None:
        self._checkout = checkout
        self._constraints = checkout / "installer" / "constraints.txt"
        self._folder = checkout / ".venv"
        self._stamp = self._folder / "exitbid-installed.txt"
        self.python = python_in(self._folder)

    def install(self, *, with_tests: bool) -> None:
        if self._is_current(with_tests):
            return
        if not succeeds([str(self.python), "-m", "pip", "--version"], silently=True):
            self._create()
        self._stamp.unlink(missing_ok=True)
        say("Installing Exitbid and the packages that it uses. This takes a minute or two, once.")
        self._pip_install(f"{self._checkout}[test]" if with_tests else str(self._checkout))
        self._stamp.write_text(self._fingerprint(with_tests), encoding="ascii")

    def _is_current(self, with_tests: bool) -> bool:
        if not (self.python.exists() and self._stamp.exists()):
            return False
        installed = self._stamp.read_text(encoding="ascii", errors="replace")
        return installed in (self._fingerprint(with_tests), self._fingerprint(with_tests=True))

    def _fingerprint(self, with_tests: bool) -> str:
        """The install is editable, so a change of source needs none, and a moved checkout does."""
        files = (self._checkout / "pyproject.toml", self._constraints)
        unit_state = (
            self._checkout,
            self.python.resolve(),
            with_tests,
            [f.read_bytes() for f in files],
        )
        return hashlib.sha256(repr(unit_state).encode()).hexdigest()

    def _create(self) -> None:
        if not (find_spec("venv") and find_spec("ensurepip")):
            package = f"python3.{sys.version_info.minor}-venv"
            raise SetUpFailed(
                "This Python cannot make a virtual environment. On Debian or Ubuntu, run:\n"
                f"  sudo apt-get update && sudo apt-get install {package}"
            )
        holds_something = self._folder.exists() and any(self._folder.iterdir())
        if holds_something and not (self._folder / "pyvenv.cfg").exists():
            raise SetUpFailed(f"{self._folder} is not a virtual environment. Move it away.")
        say(f"Making an environment in {self._folder}")
        if not succeeds([sys.executable, "-m", "venv", "--clear", str(self._folder)]):
            raise SetUpFailed(f"Check that you may write in {self._checkout}.")

    def _pip_install(self, project: str) -> None:
        pip = [str(self.python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        pip += ["--editable", project]
        if succeeds([*pip, "--only-binary", ":all:", "--constraint", str(self._constraints)]):
            return
        say(
            "The tested versions could not be installed; they may not exist for this Python or "
            "this system. Trying the newest versions that fit instead."
        )
        if not succeeds([*pip, "--prefer-binary"]):
            raise SetUpFailed(
                "pip's reason is above. Check the network (behind a proxy, set HTTPS_PROXY) and "
                "the free disk space, then run this again."
            )
