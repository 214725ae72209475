"""The report and the support bundle. Both are built from named facts, and copy no stored file."""

import io
import json
import platform
import re
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from exitbid import __version__
from exitbid.common.logs import log_files
from exitbid.doctor.findings import Findings, Status, worst
from exitbid.files.exports import write_file

FORMAT = 1
CONTENTS = "It holds these findings, version numbers and where errors arose: no bid, key or code."

_LATEST_LOG_BYTES = 256 * 1024
_LOGGED_ERROR = re.compile(
    r"(\w{3} \w{3} [ \d]\d \d\d:\d\d:\d\d \d{4}|Caused by) [A-Za-z_]\w*( (WSA)?E[A-Z]+)?"
)
_LOGGED_PLACE = re.compile(r'  File ".*?(\w+[/\\])?(\w+\.py)", line (\d+), in ([\w<>]+)')


def report(findings: Findings) -> dict[str, object]:
    return {
        "format": FORMAT,
        "ok": worst(findings.values()) is not Status.FAILED,
        "version": __version__,
        "frozen": getattr(sys, "frozen", False),
        "python": platform.python_version(),
        "system": platform.platform(),
        "checks": [
            {"name": subject.lower().replace(" ", "-"), **finding._asdict()}
            for subject, finding in findings.items()
        ],
    }


def write_bundle(findings: Findings, path: Path) -> None:
    """A zip file of plain text, which the user can read before sending. Raises `FileError`."""
    unnamed = {
        subject: finding._replace(text=_without_user(finding.text))
        for subject, finding in findings.items()
    }
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as bundle:
        bundle.writestr("report.json", json.dumps(report(unnamed), indent=2))
        bundle.writestr("errors.txt", "".join(f"{line}\n" for line in _logged_errors()))
    write_file(path, packed.getvalue())


def _logged_errors() -> Iterator[str]:
    """Only when, what kind and where. Any other line could quote a price."""
    for line in _end_of_log().splitlines():
        if _LOGGED_ERROR.fullmatch(line):
            yield line
        elif place := _LOGGED_PLACE.fullmatch(line):
            yield place.expand(r"  \1\2:\3 \4")


def _end_of_log() -> str:
    end = b""
    for path in reversed(log_files()):
        with suppress(OSError), path.open("rb") as log:
            log.seek(max(0, log.seek(0, io.SEEK_END) - _LATEST_LOG_BYTES))
            end += log.read()
    return end[-_LATEST_LOG_BYTES:].decode(errors="replace")


def _without_user(text: str) -> str:
    """A home folder is named after its owner."""
    own = Path("~").expanduser()
    return text.replace(str(own), "~") if own.name else text
