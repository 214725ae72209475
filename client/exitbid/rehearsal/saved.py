"""The rehearsals kept on this desktop. The start screen lists them, so this imports little."""

import json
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
    auction_key: str = added("")
    """The company's auction that it rehearses. Empty for practice."""
    with_colleagues: bool = added(False)
    """Whether it has a server of its own, which other desktops join."""


@dataclass(frozen=True, slots=True)
class RehearsalListing:
    """A saved rehearsal, as the start screen lists it."""

    folder: Path
    title: str
    progress: str
    used_at_ms: int
    auction_key: str = ""


def rehearsals_folder() -> Path:
    return home() / "rehearsals"


def list_rehearsals() -> list[RehearsalListing]:
    """The most recently used first. One that cannot be read is listed too."""
    listings = []
    for path in rehearsals_folder().glob(f"*/{DOCUMENT}.json"):
        try:
            saved = json.loads(path.read_bytes())
            title, progress = str(saved["title"]), str(saved["progress"])
            auction_key = str(saved.get("auction_key", ""))
            if saved.get("guided"):
                title = f"Guided: {title}"
        except (OSError, ValueError, KeyError, TypeError):
            title, progress, auction_key = path.parent.name, "Cannot be read", ""
        used_at_ms = path.stat().st_mtime_ns // 1_000_000
        listings.append(RehearsalListing(path.parent, title, progress, used_at_ms, auction_key))
    return sorted(listings, key=lambda listing: -listing.used_at_ms)


def delete_rehearsal(folder: Path) -> None:
    # Here, so that the start screen loads nothing of the server.
    from exitbid_host.storing import remove_folder

    remove_folder(folder)
