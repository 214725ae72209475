"""What a check found, and what to do about it."""

from collections.abc import Callable, Iterable, Mapping
from enum import StrEnum
from typing import NamedTuple

REINSTALL = "Install Exitbid again. Your data is kept."


class Status(StrEnum):
    """How one of the doctor's checks came out."""

    OK = "ok"
    WARNING = "warning"
    """Exitbid works, with something left out."""
    FAILED = "failed"

    @property
    def word(self) -> str:
        return {"ok": "Ready", "warning": "Look at this", "failed": "Not ready"}[self.value]


class Finding(NamedTuple):
    """What one of the doctor's checks found, and the remedy if there is one."""

    status: Status
    text: str
    remedy: str = ""


Probe = Callable[[], Finding]
Findings = Mapping[str, Finding]
"""By subject, such as "Time zones"."""


def examine(probe: Probe) -> Finding:
    try:
        return probe()
    except Exception as error:  # A broken installation fails in any way it likes.
        return Finding(Status.FAILED, f"{type(error).__name__}: {error}", REINSTALL)


def worst(findings: Iterable[Finding]) -> Status:
    return max((each.status for each in findings), key=list(Status).index)


def summary(findings: Iterable[Finding]) -> str:
    return {
        Status.OK: "This computer is ready.",
        Status.WARNING: "Exitbid works here. Read what is marked “Look at this”.",
        Status.FAILED: "Put right what is marked “Not ready” before an auction.",
    }[worst(findings)]
