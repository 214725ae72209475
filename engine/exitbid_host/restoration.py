"""How a backup knows that it is one, and what it records when it is first used."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from zoneinfo import ZoneInfo

from exitbid_host.folder import read_versioned
from exitbid_host.journal.events import JournalEntry, Restored
from exitbid_host.schedule import announcement, pause_entries
from exitbid_host.state import HostState

MARKER = "backup.json"


@dataclass(frozen=True, slots=True)
class BackupMarker:
    """The file that makes a folder a backup, until its journal records a restoration by this id."""

    id: str
    backed_up_at_ms: int
    version: int = 1


def read_marker(folder: Path) -> BackupMarker | None:
    path = folder / MARKER
    return read_versioned(path, BackupMarker) if path.exists() else None


def restoration_entries(
    host_state: HostState, marker: BackupMarker, now_ms: int
) -> list[JournalEntry]:
    """Pauses even a recess: the original may have gone on for many rounds."""
    backed_up_at_ms = max(marker.backed_up_at_ms, host_state.last_entry_ms)
    when = datetime.fromtimestamp(backed_up_at_ms // 1000, ZoneInfo("Europe/London"))
    text = (
        f"The server was restored from a backup made on {when.day} {when:%b %Y at %H:%M:%S}, "
        "London time. Bids placed after that are lost, even those with a receipt, and must be "
        "placed again. So must bids that were awaiting approval. Check every bid."
    )
    if host_state.state.clock.next_change_ms is not None:
        text += " The auction is paused until the auctioneer resumes it."
    return [
        *pause_entries(host_state, host_state.last_entry_ms, now_ms),
        JournalEntry(now_ms, None, Restored(marker.id, backed_up_at_ms)),
        announcement(text, now_ms),
    ]
