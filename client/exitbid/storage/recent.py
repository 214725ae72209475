"""The start screen's list of what is in the vault, kept outside it so that listing never prompts.

It holds titles and progress, never a price of the user's or a key.
"""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from enum import StrEnum
from hashlib import sha256
from pathlib import Path

from exitbid.common.places import home

_VERSION = 1


class BookmarkKind(StrEnum):
    """What a bookmark leads to."""

    LIVE = "live"
    SHARED_REHEARSAL = "shared-rehearsal"
    PLAN = "plan"
    FOLLOWING = "following"
    COMPANY = "company"


@dataclass(frozen=True, slots=True)
class Bookmark:
    """The start screen's entry for one thing in the vault."""

    kind: BookmarkKind
    key: str
    """Names the thing in the vault."""
    title: str
    progress: str


def remember(bookmark: Bookmark) -> None:
    # Here, so that the start screen loads nothing of the server.
    from exitbid_host.storing import write_atomically

    path = _path(bookmark.kind, bookmark.key)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, json.dumps({"version": _VERSION, **asdict(bookmark)}).encode())


def forget(kind: BookmarkKind, key: str) -> None:
    from exitbid_host.storing import when_free

    with suppress(OSError):  # One that stays only leads to a message.
        when_free(_path(kind, key).unlink)


def bookmarks() -> list[tuple[Bookmark, int]]:
    """Each with the time that it was last used, in ms. What it points to is safe without it."""
    found = []
    for path in (home() / "recent").glob("*.json"):
        try:
            saved = json.loads(path.read_bytes())
            texts = (str(saved[name]) for name in ("key", "title", "progress"))
            found.append(
                (Bookmark(BookmarkKind(saved["kind"]), *texts), path.stat().st_mtime_ns // 10**6)
            )
        except (OSError, ValueError, KeyError, TypeError):
            continue
    return found


def _path(kind: BookmarkKind, key: str) -> Path:
    return home() / "recent" / f"{kind}-{sha256(key.encode()).hexdigest()[:24]}.json"
