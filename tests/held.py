"""A file that another program holds, and a forbidden folder, as Windows has them."""

import errno
import os
import sys
import threading
from contextlib import ExitStack, contextmanager
from pathlib import Path
from unittest import mock


def _denied(*paths):
    first, *second = map(str, paths)
    return PermissionError(errno.EACCES, "Access is denied", first, None, *second)


@contextmanager
def scanned(folder, seconds):
    """A reader opens each file in the folder just before it is replaced or removed.

    Windows refuses the change by itself. Elsewhere this raises Windows' error. Yields the names
    that were refused.
    """
    readers, refused, timers = {}, [], []

    def guard(real):
        def change(*paths, **options):
            target = Path(paths[-1])
            if not target.is_relative_to(folder) or target.suffix == ".part":
                real(*paths, **options)
                return
            if target not in readers and target.is_file():
                readers[target] = target.open("rb")
                timers.append(threading.Timer(seconds, readers[target].close))
                timers[-1].start()
            try:
                if sys.platform != "win32" and target in readers and not readers[target].closed:
                    raise _denied(*paths)
                real(*paths, **options)
            except PermissionError:
                refused.append(target.name)
                raise
            if reader := readers.pop(target, None):
                reader.close()

        return change

    with ExitStack() as stack:
        for name in ("replace", "unlink"):
            stack.enter_context(mock.patch.object(os, name, guard(getattr(os, name))))
        try:
            yield refused
        finally:
            for timer in timers:
                timer.cancel()
            for reader in list(readers.values()):
                reader.close()


@contextmanager
def forbidden(folder):
    """Nothing can be made in it, though it looks writable. Yields each attempt."""
    attempts = []

    def guard(real):
        def make(path, *arguments, **options):
            if isinstance(path, str | Path) and Path(path).parent == folder:
                attempts.append(path)
                assert len(attempts) < 100, "It would try for hours."
                raise _denied(path)
            return real(path, *arguments, **options)

        return make

    # `tempfile` takes the error for a name that is in use, but only on Windows.
    windows = mock.Mock(wraps=os, path=os.path, W_OK=os.W_OK)
    windows.name = "nt"
    with ExitStack() as stack:
        stack.enter_context(mock.patch("tempfile._os", windows))
        for name in ("open", "mkdir"):
            stack.enter_context(mock.patch.object(os, name, guard(getattr(os, name))))
        yield attempts
