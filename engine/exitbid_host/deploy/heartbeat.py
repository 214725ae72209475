"""The note of when a live server last ran, from which it learns of an outage as it opens."""

from contextlib import suppress
from pathlib import Path

from exitbid_host.clocks import wall_ms
from exitbid_host.service import Host
from exitbid_host.storing import write_atomically

_PULSE = "pulse"
_PULSE_MS = 500


def open_live(folder: Path) -> Host:
    """If bidding time was lost since it last ran, its first act is to pause."""
    host = Host.open(folder, wall_ms)
    try:
        last_alive_ms = int((folder / _PULSE).read_bytes())
    except (OSError, ValueError):
        last_alive_ms = None
    host.go_live(last_alive_ms)
    return host


class Heartbeat:
    """A file's note of when the server was last up. If it is lost, bidders get more time back."""

    def __init__(self, host: Host) -> None:
        self._host = host
        self._noted_ms = 0

    def beat(self) -> None:
        alive_ms = self._host.alive_ms
        if alive_ms is not None and abs(alive_ms - self._noted_ms) >= _PULSE_MS:
            self._noted_ms = alive_ms
            with suppress(OSError):
                path = self._host.folder / _PULSE
                write_atomically(path, str(alive_ms).encode(), is_passing=True)
