"""The rehearsals kept on this desktop. The start screen lists them, so this imports little."""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path

from exitbid.common.places import home
from exitbid_engine.stored import added

DOCUMENT = "rehearsal"
VERSION = 1
SEALED_VERSION = 2


@dataclass(frozen=True, slots=True)
class SavedRehearsal:
    """What a rehearsal needs beside its journal and its drafts."""

    title: str
    market: str
    seed: int
    guided: bool
    speed: int
    clock_ms: int
    progress: str
    version: int = VERSION
    sealed_key: str = added("")
    """The key to its other files, sealed by the vault. Empty if they are plain."""


@dataclass(frozen=True, slots=True)
class RehearsalListing:
    """A saved rehearsal, as the start screen lists it."""

    folder: Path
    title: str
    progress: str
    used_at_ms: int


def rehearsals_folder() -> Path:
    return home() / "rehearsals"


def list_rehearsals() -> list[RehearsalListing]:
    """The most recently used first. One that cannot be read is listed too."""
    listings = []
    for path in rehearsals_folder().glob(f"*/{DOCUMENT}.json"):
        try:
            saved = json.loads(path.read_bytes())
            title, progress = str(saved["title"]), str(saved["progress"])
            if saved.get("guided"):
                title = f"Guided: {title}"
        except (OSError, ValueError, KeyError, TypeError):
            title, progress = path.parent.name, "Cannot be read"
        listings.append(
            RehearsalListing(path.parent, title, progress, path.stat().st_mtime_ns // 1_000_000)
        )
    return sorted(listings, key=lambda listing: -listing.used_at_ms)


def delete_rehearsal(folder: Path) -> None:
    shutil.rmtree(folder)
