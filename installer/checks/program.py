"""Runs the program under check, on a display and in a home that are its own."""

import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path

PATIENCE_S = 90
_POLL_S = 0.1


class CheckFailed(Exception):
    """The program under check did not do what it should. The text says what was expected."""


def expect(holds: object, otherwise: str) -> None:
    if not holds:
        raise CheckFailed(otherwise)


def wait_until(condition: Callable[[], object], otherwise: str) -> None:
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        expect(time.monotonic() < deadline, otherwise)
        time.sleep(_POLL_S)


@contextmanager
def started(
    *command: str | Path, variables: dict[str, str] | None = None, within: Path | None = None
) -> Iterator[subprocess.Popen[str]]:
    pipe = subprocess.PIPE
    with subprocess.Popen(
        command, cwd=within, env=variables, stdin=pipe, stdout=pipe, text=True
    ) as process:
        try:
            yield process
        finally:
            process.terminate()


def first_line(process: subprocess.Popen[str]) -> str:
    line = process.stdout.readline().strip() if process.stdout else ""
    expect(line, f"{process.args!r} ended without a word")
    return line


class Program:
    """The built or installed Exitbid that is being checked."""

    def __init__(self, path: Path, home: Path, display: str) -> None:
        self.path, self.home, self.data = path, home, home / ".local" / "share" / "exitbid"
        self._variables = {
            "DISPLAY": display,
            "HOME": str(home),
            "LANG": "C.UTF-8",
            "PATH": str(home / "nothing"),
            # As on Windows, which has no time-zone files of its own.
            "PYTHONTZPATH": "",
            "XDG_RUNTIME_DIR": str(home),
        }

    def output(self, *words: str, **variables: str) -> str:
        """It must succeed, and print no traceback."""
        ran = subprocess.run(
            [self.path, *words],
            cwd=self.home,
            env=self._variables | variables,
            capture_output=True,
            text=True,
            timeout=PATIENCE_S,
        )
        is_sound = ran.returncode == 0 and "Traceback" not in ran.stderr
        expect(is_sound, f"{' '.join(words)} gave {ran.returncode}\n{ran.stdout}{ran.stderr}")
        return ran.stdout

    def running(
        self, *words: str, **variables: str
    ) -> AbstractContextManager[subprocess.Popen[str]]:
        return started(self.path, *words, variables=self._variables | variables, within=self.home)

    def shows(self, title: str) -> bool:
        """Whether a window's title matches now."""
        return self._xdotool("search", "--onlyvisible", "--name", title)

    def press(self, title: str, *keys: str) -> None:
        """Waits for the window whose title matches, and presses real keys in it."""
        find = ("search", "--sync", "--onlyvisible", "--name", title, "windowfocus", "--sync")
        # A search fails if any window closes during it.
        wait_until(lambda: self._xdotool(*find), f"no window is titled {title}")
        expect(self._xdotool("key", *keys), "the keys could not be pressed")

    def _xdotool(self, *words: str) -> bool:
        command = ["env", f"DISPLAY={self._variables['DISPLAY']}", "xdotool", *words]
        return subprocess.run(command, capture_output=True, timeout=PATIENCE_S).returncode == 0

    def has_saved(self, pattern: str, text: bytes) -> bool:
        return any(text in path.read_bytes() for path in self.data.glob(pattern))
