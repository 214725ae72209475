"""A quick vault, and what a copy of the data folder holds, now or after a kill."""

import os
import shutil
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

from exitbid.storage.vault import header

PASSPHRASE = "four words to type"


def cheap_argon2():
    """A vault that is made inside this opens only inside it."""
    return mock.patch.dict(header.ARGON2_COSTS, iterations=1, lanes=1, memory_cost=8)


def readable(folder, *secrets):
    """Each secret that some file holds, with that file's name."""
    files = [path for path in folder.rglob("*") if path.is_file()]
    assert files
    return {
        (secret, path.name)
        for path in files
        for secret in secrets
        if secret.encode() in path.read_bytes()
    }


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file() and path.name != "lock")
    return {path.relative_to(folder): path.read_bytes() for path in files}


@contextmanager
def kills(folder, within):
    """Copies of the folder, as a kill before each sync or deletion would have left it."""
    copies = []

    def copying_first(call):
        def copy_and_call(*arguments, **options):
            copies.append(shutil.copytree(folder, within / f"killed-{len(copies)}"))
            return call(*arguments, **options)

        return copy_and_call

    with (
        mock.patch.object(os, "fsync", copying_first(os.fsync)),
        mock.patch.object(Path, "unlink", copying_first(Path.unlink)),
    ):
        yield copies
