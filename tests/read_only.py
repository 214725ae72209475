"""A folder that acts as if on a read-only disk. Mode bits would not stop a test run as root."""

import errno
import io
import os
from contextlib import ExitStack, contextmanager
from pathlib import Path
from unittest import mock

_WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT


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
        stack.enter_context(guard(io, "open", lambda mode="r", *_, **__: set(mode) & set("wax+")))
        for name in ("mkdir", "rmdir", "unlink", "rename", "replace"):
            stack.enter_context(guard(os, name))
        yield
