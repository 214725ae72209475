"""Makes this system's downloads from the frozen program, with their checksums."""

import hashlib
import shutil
import sys
from pathlib import Path

from installer.environment import SetUpFailed
from installer.frozen.notices import FILE_NAME as NOTICES
from installer.packages import linux, macos, windows

LARGEST_BYTES = 100_000_000


def pack(dist: Path, work: Path) -> list[Path]:
    """`work` holds the icons and the notices. Returns the files to publish."""
    program = dist / "exitbid"
    shutil.copy(work / NOTICES, program)
    if sys.platform == "win32":
        made = windows.pack(program, work / "icons", dist)
    elif sys.platform == "darwin":
        made = macos.pack(dist / "Exitbid.app", work / NOTICES, dist)
    else:
        made = linux.pack(program, work / "icons", dist)
    return [*made, write_checksums(made, dist / "SHA256SUMS")]


def write_checksums(downloads: list[Path], target: Path) -> Path:
    """As `sha256sum --check` reads them. A download that is too large gets none."""
    lines = []
    for path in downloads:
        if path.stat().st_size >= LARGEST_BYTES:
            raise SetUpFailed(f"{path.name} is not under {LARGEST_BYTES / 1e6:.0f} MB.")
        with path.open("rb") as file:
            lines.append(f"{hashlib.file_digest(file, 'sha256').hexdigest()}  {path.name}\n")
    target.write_bytes("".join(lines).encode())
    return target
