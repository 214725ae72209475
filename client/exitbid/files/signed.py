"""Reads a receipt or record to be checked, and the key to check it against."""

import re
from pathlib import Path

from exitbid.files.errors import Fault, FileError, os_fault
from exitbid_engine.problems import Refusal
from exitbid_host.actions.invitations import read_invitation

_LARGEST_BYTES = 200_000_000


def read_signed(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            is_small = path.stat().st_size <= _LARGEST_BYTES
            data = file.read(_LARGEST_BYTES + 1) if is_small else b""
    except OSError as error:
        raise FileError(os_fault(path, error)) from None
    if not is_small or len(data) > _LARGEST_BYTES:
        raise FileError(Fault(str(path), "It is over 200 MB, which no record is."))
    return data


def typed_key(text: str) -> str | None:
    """A server's key, from any letter case and spacing. None if it is not one."""
    key = "".join(text.lower().split())
    return key if re.fullmatch("[0-9a-f]{64}", key) else None


def invitation_key(path: Path) -> str:
    """The server's key, from an invitation's file, used or not."""
    try:
        key = typed_key(read_invitation(read_signed(path)).host_key)
    except Refusal as refusal:
        raise FileError(Fault(str(path), str(refusal))) from None
    if key is None:
        raise FileError(Fault(str(path), "The server's key in this invitation is damaged."))
    return key
