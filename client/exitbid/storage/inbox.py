"""How a second start hands its file to the window that is already open.

One window holds the lock on a folder, and looks in it five times a second. A start that cannot
take the lock leaves a note there. Whichever of the two removes the note opens the file, so it is
opened once. No socket is opened, and only this user can leave a note.
"""

import os
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from exitbid.common.places import home

PATIENCE_S = 5.0
_LOOK_EVERY_S = 0.2
_ASK_EVERY_S = 0.02
_STALE_AFTER_S = 60
_LONGEST_NOTE = 100_000
_NOTE = ".open"
_ANY_PROCESS = -1


class Inbox:
    """The notes for this data folder's window. Each names a file, or None for no file."""

    def __init__(self) -> None:
        self._folder = home() / "inbox"
        self._lock: BinaryIO | None = None
        self._closed = threading.Event()
        self._claiming = threading.Lock()

    def hand_over(self, file: Path | None) -> bool:
        """False if no window takes it, and this process should open its own."""
        try:
            return not self._claim() and self._leave_note(file)
        except OSError:
            # A data folder that cannot be written must not keep the window shut.
            return False

    def wait(self) -> list[Path | None]:
        """Blocks until there are notes. Empty once this is closed."""
        while not self._closed.wait(_LOOK_EVERY_S):
            with suppress(OSError):
                if self._claim() and (files := self._take_notes()):
                    return files
        return []

    def close(self) -> None:
        with self._claiming:
            self._closed.set()
            if self._lock:
                self._lock.close()
                self._lock = None

    def _claim(self) -> bool:
        from exitbid_host.file_lock import InUse, lock_folder

        with self._claiming, suppress(InUse):
            if not (self._lock or self._closed.is_set()):
                self._folder.parent.mkdir(parents=True, exist_ok=True)
                self._folder.mkdir(mode=0o700, exist_ok=True)
                self._lock = lock_folder(self._folder)
        return self._lock is not None

    def _leave_note(self, file: Path | None) -> bool:
        from exitbid_host.storing import when_free, write_atomically

        if sys.platform == "win32":
            from ctypes import windll

            # Only the program that the user has just started may bring a window to the front.
            windll.user32.AllowSetForegroundWindow(_ANY_PROCESS)
        note = self._folder / f"{time.time_ns()}-{os.getpid()}{_NOTE}"
        write_atomically(note, os.fsencode(file.absolute()) if file else b"")
        deadline = time.monotonic() + PATIENCE_S
        while note.exists() and time.monotonic() < deadline and not self._claim():
            time.sleep(_ASK_EVERY_S)
        try:
            when_free(note.unlink)
        except FileNotFoundError:
            return True
        return False

    def _take_notes(self) -> list[Path | None]:
        files = []
        for note in sorted(self._folder.glob(f"*{_NOTE}")):
            # One that a virus scanner holds is still there at the next look.
            with suppress(OSError, ValueError):
                is_stale = time.time() - note.stat().st_mtime > _STALE_AFTER_S
                with note.open("rb") as opened:
                    name = opened.read(_LONGEST_NOTE)
                note.unlink()
                if not is_stale:
                    files.append(Path(os.fsdecode(name)) if name else None)
        return files
