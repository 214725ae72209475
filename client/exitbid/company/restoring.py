"""Writes a restored company into the vault, so that a crash leaves all of it or none.

A note of what is to be written comes first, and the company last. While the note is there and the
company is not, the documents are taken back before anything can file them under another.
"""

import threading
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from exitbid.company.model import Company
from exitbid.company.repository import CompanyRepository
from exitbid.following.record import FollowedAuction
from exitbid.following.repository import FollowedRepository
from exitbid.planning.plan import Plan
from exitbid.planning.repository import PlanRepository
from exitbid.storage.documents import load_document
from exitbid.storage.vault.vault import Vault
from exitbid_engine.problems import Refusal
from exitbid_host.protocol.codec import encode

_NOTE = "restoring"
_VERSION = 1
_WRITING = threading.RLock()


@dataclass(frozen=True, slots=True)
class _Note:
    company: str
    plans: tuple[str, ...]
    followed: tuple[str, ...]
    version: int = _VERSION


def add_whole(
    vault: Vault, company: Company, plans: Sequence[Plan], followed: Sequence[FollowedAuction]
) -> None:
    """All their keys must be new."""
    note = _Note(company.key, tuple(p.key for p in plans), tuple(f.key for f in followed))
    with _WRITING:
        take_back_unfinished(vault)
        vault.save(_NOTE, encode(note))
        try:
            for plan in plans:
                PlanRepository(vault).rewrite(plan)
            for record in followed:
                FollowedRepository(vault).rewrite(record)
            CompanyRepository(vault).save(company)
        finally:
            take_back_unfinished(vault)


def take_back_unfinished(vault: Vault) -> None:
    """What cannot be deleted today is tried again at the next call."""
    with _WRITING, suppress(OSError, Refusal):
        note = load_document(vault, _NOTE, _Note, _VERSION)
        if note is None:
            return
        if not CompanyRepository(vault).has(note.company):
            for key in note.plans:
                PlanRepository(vault).delete(key)
            for key in note.followed:
                FollowedRepository(vault).delete(key)
        vault.delete(_NOTE)
