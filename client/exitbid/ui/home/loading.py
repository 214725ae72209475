"""What Home reads, on the worker: first what needs no vault, and then the company's own."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, NamedTuple

from exitbid.common.places import vault_folder
from exitbid.storage.recent import Bookmark, BookmarkKind, bookmarks
from exitbid.ui.home.recent import Recent, find_recent

if TYPE_CHECKING:
    from exitbid.company.model import Company
    from exitbid.company.steps import Progress
    from exitbid.company.work import Work
    from exitbid.storage.vault.vault import Vault


class Outline(NamedTuple):
    """What Home can show with the vault locked."""

    recent: list[Recent]
    companies: list[Bookmark]
    """In order of name."""
    has_vault: bool
    has_keyring: bool
    """Whether the vault says that it opens with no passphrase."""
    has_work: bool
    """Whether the vault is known to hold a company, or anything that belongs under one."""


class Loaded(NamedTuple):
    """The companies, and the auctions of the one on show."""

    work: Work
    company: Company | None
    auctions: list[Progress]
    recent: list[Recent]
    coming: str
    """Names the coming T-4, if the company has entered no coming auction."""


def read_outline() -> Outline:
    marks = bookmarks()
    companies = [each for each, _ in marks if each.kind is BookmarkKind.COMPANY]
    joined = (BookmarkKind.LIVE, BookmarkKind.SHARED_REHEARSAL)
    has_vault = (vault_folder() / "vault.json").exists()
    return Outline(
        recent=find_recent(marks),
        companies=sorted(companies, key=lambda each: each.title.casefold()) if has_vault else [],
        has_vault=has_vault,
        has_keyring=_names_keyring(),
        has_work=has_vault and any(each.kind not in joined for each, _ in marks),
    )


def _names_keyring() -> bool:
    """Unchecked, since the vault's own modules take as long to import as Home takes to draw."""
    try:
        header = json.loads((vault_folder() / "vault.json").read_bytes())
        return bool(header["protection"] == "keyring")
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return False


def open_with_keyring() -> Vault | None:
    """None if it cannot be opened. Unlock then says why."""
    from exitbid.storage.vault.vault import Vault

    try:
        return Vault.open(vault_folder())
    except OSError:
        return None


def read_work(vault: Vault, company_key: str) -> Loaded:
    from exitbid.company.repository import CompanyRepository
    from exitbid.company.steps import progress_of
    from exitbid.company.work import load_work
    from exitbid.files.auctions import coming_auctions
    from exitbid_host import clocks

    work = load_work(vault)
    CompanyRepository(vault).mend_bookmarks(work.companies)
    chosen = (each for each in work.companies if each.key == company_key)
    company = next(chosen, work.companies[0] if work.companies else None)
    entered = company.in_order() if company else []
    auctions = [progress_of(work.of(each.key), clocks.wall_ms()) for each in entered]
    coming, offer = coming_auctions(), ""
    if coming and {each.key for each in coming}.isdisjoint(each.shipped for each in entered):
        offer = f"Coming next: the {coming[-1].auction.name}. {coming[-1].when}."
    return Loaded(work, company, auctions, find_recent(bookmarks()), offer)
