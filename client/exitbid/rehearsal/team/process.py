"""Runs `exitbid host serve` as a child, which cannot outlive this process.

The child ends when its standard input closes: see `exitbid_host.deploy.tether`.
"""

import json
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path

from exitbid_engine.problems import Problem, Refusal
from exitbid_host.deploy.tether import GRACE_S

_START_S = 90.0
_REPORT = b'{"problems"'


def serve_command(folder: Path, interface: str) -> list[str]:
    program = [sys.executable, "-P", "-m", "exitbid"]
    if getattr(sys, "frozen", False):
        # Windows' second program, for the window, has no standard streams.
        program = [str(Path(sys.executable).with_stem("exitbid"))]
    return [*program, "host", "serve", str(folder.absolute()), "--listen", interface, "--child"]


class ServerProcess:
    """A server that is serving. Making one waits for that, and raises `Refusal` if it cannot."""

    def __init__(self, folder: Path, interface: str) -> None:
        self._child = subprocess.Popen(
            serve_command(folder, interface),
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self.pid = self._child.pid
        self._problems: list[Problem] | None = None
        self._last_words = ""
        self._has_reported = threading.Event()
        threading.Thread(target=self._read, name="server", daemon=True).start()
        self._has_reported.wait(_START_S)
        if self._problems != []:
            self.stop()
            raise Refusal(self._problems or self._unexplained())

    @property
    def has_stopped(self) -> bool:
        return self._child.poll() is not None

    def ask_to_stop(self) -> None:
        """Returns at once."""
        assert self._child.stdin
        with suppress(OSError):
            self._child.stdin.close()

    def stop(self) -> None:
        """Returns when it has gone, and its folder is free."""
        self.ask_to_stop()
        try:
            self._child.wait(GRACE_S + 1)
        except subprocess.TimeoutExpired:
            self._child.kill()
            self._child.wait()

    def _read(self) -> None:
        """To the end, or a full pipe would stop the server."""
        assert self._child.stdout
        with self._child.stdout as lines:
            for line in lines:
                if line.startswith(_REPORT):
                    self._problems = [Problem(**each) for each in json.loads(line)["problems"]]
                    self._has_reported.set()
                elif line.strip():
                    self._last_words = line.decode(errors="replace").strip()
        self._has_reported.set()

    def _unexplained(self) -> Problem:
        said = f" It said: {self._last_words}" if self._last_words else ""
        message = (
            "The rehearsal’s server did not start. Security software may have stopped it: "
            f"ask your IT department to allow Exitbid to run a second copy of itself.{said}"
        )
        return Problem("server-stopped", message)
