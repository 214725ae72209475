"""Keeps companies in the vault, one document each. Every call waits for the disk.

    companies = CompanyRepository(vault)
    company = companies.load(company_key)  # Or `all`, `named` or `owner_of`.
    companies.change_auction(company.key, auction_key, lambda old: replace(old, cmus=cmus))

`save` is for a new company. Change a stored one only with `change` or `change_auction`, which start
from what is stored, so that two screens never undo each other's work.
"""

import threading
from collections.abc import Callable

from exitbid.company.model import VERSION, Company, CompanyAuction, same_name
from exitbid.storage import recent
from exitbid.storage.repository import DocumentRepository
from exitbid.storage.vault.vault import VaultSection
from exitbid_engine.gb.cmus import Cmu

_CHANGING = threading.RLock()


class CompanyRepository(DocumentRepository[Company]):
    """The companies in the vault."""

    shape, version, kind, noun = Company, VERSION, recent.BookmarkKind.COMPANY, "company"

    def __init__(self, vault: VaultSection) -> None:
        super().__init__(vault.section("companies"))

    def describe(self, company: Company) -> tuple[str, str]:
        """Its auctions' names, a line each, let Home be drawn before the vault is open."""
        return company.name, "\n".join(each.auction.name for each in company.in_order())

    def mend_bookmarks(self, companies: list[Company]) -> None:
        """They fall out of step after a kill between two writes, or after starting afresh."""
        marks = {each.key: each for each, _ in recent.bookmarks() if each.kind is self.kind}
        for company in companies:
            mark = marks.pop(company.key, None)
            if mark is None or (mark.title, mark.progress) != self.describe(company):
                self.bookmark(company)
        for key in marks.keys() - self._section.names() if marks else ():
            recent.forget(self.kind, key)

    def all(self) -> list[Company]:
        """Those that can be read, in order of name."""
        return sorted(self.load_all()[0], key=lambda company: company.name.casefold())

    def named(self, name: str) -> Company | None:
        return next((each for each in self.all() if same_name(each.name, name)), None)

    def cmus_in(self, group: str, auction_name: str) -> tuple[Cmu, ...] | None:
        """A server's group that has no company's name is taken for the only company."""
        companies = self.all()
        matching = [each for each in companies if same_name(each.name, group)] or companies
        entered = (each for company in matching for each in company.auctions if each.cmus)
        found = [each.cmus for each in entered if each.auction.name == auction_name]
        return found[0] if len(found) == 1 and len(matching) == 1 else None

    def owner_of(self, auction_key: str) -> Company | None:
        for company in self.all():
            if any(entered.key == auction_key for entered in company.auctions):
                return company
        return None

    def change(self, key: str, change: Callable[[Company], Company]) -> Company:
        with _CHANGING:
            return self.save(change(self.load(key)))

    def change_auction(
        self, key: str, auction_key: str, change: Callable[[CompanyAuction], CompanyAuction]
    ) -> Company:
        return self.change(key, lambda old: old.with_auction(change(old.auction(auction_key))))
