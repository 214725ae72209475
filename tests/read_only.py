"""A folder that acts as if on a read-only disk. Mode bits would not stop a test run as root."""

import builtins
import errno
import io
import os
from contextlib import ExitStack, contextmanager
from pathlib import Path
from unittest import mock

_WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT


def _mode_writes(mode="r", *_, **__):
    return set(mode) & set("wax+")


@contextmanager
def read_only(folder):
    def guard(module, name, writes=lambda *_, **__: True):
        real = getattr(module, name)

        def guarded(path, *arguments, **options):
            is_inside = isinstance(path, str | Path) and Path(path).is_relative_to(folder)
            if is_inside and writes(*arguments, **options):
                raise OSError(errno.EROFS, os.strerror(errno.EROFS), str(path))
            return real(path, *arguments, **options)

        return mock.patch.object(module, name, guarded)

    with ExitStack() as stack:
        stack.enter_context(guard(os, "open", lambda flags, *_, **__: flags & _WRITING))
        for module in (io, builtins):
            stack.enter_context(guard(module, "open", _mode_writes))
        for name in ("mkdir", "rmdir", "unlink", "rename", "replace"):
            stack.enter_context(guard(os, name))
        yield
