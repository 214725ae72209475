"""Ends a server with the program that started it, however that program ends.

The parent holds the other end of this process's standard input. Every system closes it when the
parent dies, even by a kill that runs none of the parent's code.
"""

import os
import threading
import time
from collections.abc import Callable
from contextlib import suppress

GRACE_S = 3.0


class Tether:
    """Waits for standard input to close. Make it before anything that may be slow."""

    def __init__(self) -> None:
        self.on_cut: Callable[[], object] | None = None
        """Begins an orderly stop. Until it is set, there is nothing to put in order."""
        # On Windows, loading a library waits for any read of standard input itself.
        pipe, nothing = os.dup(0), os.open(os.devnull, os.O_RDONLY)
        os.dup2(nothing, 0)
        os.close(nothing)
        threading.Thread(target=self._wait, args=(pipe,), name="tether", daemon=True).start()

    def _wait(self, pipe: int) -> None:
        with suppress(OSError):
            while os.read(pipe, 1024):
                pass
        if self.on_cut:
            self.on_cut()
            time.sleep(GRACE_S)
        # The journal is committed before any answer, so this loses nothing.
        os._exit(0)
