"""How a file that cannot be used is reported."""

import os
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f-\x9f]")


@dataclass(frozen=True, slots=True)
class Fault:
    """One thing wrong in a file. The message names the cause and the remedy."""

    file: str
    message: str
    row: int | None = None
    column: str | None = None
    cmu_id: str | None = None
    code: str | None = None
    """The engine's code, where a rule was broken."""
    row_word: str = "row"
    """`line` in a file that is not a table."""

    def __str__(self) -> str:
        row = f", {self.row_word} {self.row}" if self.row else ""
        column = f", {self.column}" if self.column else ""
        cmu = f" (CMU {self.cmu_id[:40]})" if self.cmu_id else ""
        return printable(f"{self.file}{row}{column}{cmu}: {self.message}")


class FileError(Exception):
    """A file cannot be used. It holds every fault found, and its text has one a line."""

    def __init__(self, faults: Fault | Iterable[Fault]) -> None:
        self.faults = (faults,) if isinstance(faults, Fault) else tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))


def printable(text: str) -> str:
    """A file's text on one line, with nothing that a terminal would obey."""
    return _CONTROL_CHARACTERS.sub(" ", text)


def os_fault(path: Path, error: OSError, *, writing: bool = False) -> Fault:
    """Why the system would not read or write a file."""
    if os.path.isdir(path):  # noqa: PTH112 (`is_dir` can fail as the read did)
        message = "This is a folder. Name a file in it."
    elif isinstance(error, FileNotFoundError | NotADirectoryError):
        message = f"There is no such {'folder' if writing else 'file'}. Check the name."
    else:
        verb, other = ("written", "place") if writing else ("read", "file")
        message = (
            f"It cannot be {verb}: {error.strerror or error}. "
            f"Close it in any other program, or choose another {other}."
        )
    return Fault(str(path), message)
