"""Files what names no company under the one that it is for, and makes that company if need be.

The first release stored everything so. The company is saved first, and the document that points to
it second, so after a kill between the two the next run finds the company and goes on.
"""

import os
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from exitbid.company.model import Company, CompanyAuction, same_name
from exitbid.company.repository import CompanyRepository
from exitbid.files.auctions import shipped_like
from exitbid.following.record import FollowedAuction
from exitbid.following.repository import FollowedRepository
from exitbid.planning.plan import Plan
from exitbid.planning.repository import PlanRepository
from exitbid.rehearsal import sealing
from exitbid.rehearsal.saved import DOCUMENT, list_rehearsals
from exitbid.rehearsal.scenario import UNNAMED_COMPANY
from exitbid.storage.documents import FolderStore
from exitbid.storage.vault.vault import Vault
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.problems import Refusal
from exitbid_host.protocol.codec import encode


def entering(auction: Auction, cmus: Sequence[Cmu] = ()) -> CompanyAuction:
    like = shipped_like(auction)
    return CompanyAuction(auction, like.key if like else None, tuple(cmus))


class Filing:
    """One pass over the vault. `companies` stays as the vault has them."""

    def __init__(self, vault: Vault) -> None:
        self._vault, self._repository = vault, CompanyRepository(vault)
        self.companies, self.unreadable = self._repository.load_all()

    def plan(self, plan: Plan) -> Plan:
        """Plans on other figures or CMUs get an auction each, so that none of them changes."""
        if self._is_filed(plan.auction_key):
            return plan
        company = self._company(plan.company)
        alike = (e for e in company.auctions if (e.auction, e.cmus) == (plan.auction, plan.cmus))
        entered = next(alike, None) or entering(plan.auction, plan.cmus)
        return self._point(plan, company, entered)

    def colleagues_plan(self, plan: Plan) -> Plan:
        """It joins the same auction of the same company, or of one with any of its CMUs."""
        ids = {cmu.cmu_id for cmu in plan.cmus}
        for company in sorted(self.companies, key=lambda c: not same_name(c.name, plan.company)):
            for entered in company.auctions:
                is_mine = same_name(company.name, plan.company) or any(
                    cmu.cmu_id in ids for cmu in entered.cmus
                )
                if is_mine and entered.auction.name == plan.auction.name:
                    if not (entered.cmus or entered.rows):
                        entered = replace(entered, cmus=plan.cmus)
                    return self._point(plan, company, entered)
        return self._point(plan, self._company(plan.company), entering(plan.auction, plan.cmus))

    def followed(self, record: FollowedAuction) -> FollowedAuction:
        if self._is_filed(record.auction_key):
            return record
        company = self._company(record.company)
        entered = _nearest(company, record.auction, record.plan.cmus)
        if record.ending is None:
            # Its figures and dates were entered for the day, and so are the later word.
            entered = replace(entered, auction=record.auction)
        self._put(company, entered)
        filed = replace(record, auction_key=entered.key)
        FollowedRepository(self._vault).rewrite(filed)
        return filed

    def rehearsals(self) -> None:
        """One that is open or damaged stays among the recent things, and says why when resumed."""
        for listing in list_rehearsals():
            if not self._is_filed(listing.auction_key):
                with suppress(Refusal, OSError):
                    self._rehearsal(listing.folder)

    def _rehearsal(self, folder: Path) -> None:
        protection = sealing.protection_of(folder, self._vault)
        if protection.cipher is None:
            return  # Practice, with an invented company.
        # Here, since it brings in the server.
        from exitbid.rehearsal import embedded

        opened = embedded.resume(folder, protection)
        with closing(opened.host):
            view, saved = opened.position.view, sealing.load_listing(folder)
            if not isinstance(view.auction, Auction) or view.auction.proposal:
                return
            company = self._company(view.group)
            if not company.auctions and sealing.is_invented(view.cmus, saved.seed):
                return
            entered = _nearest(company, view.auction, view.cmus)
            self._put(company, entered)
            _keeping_time(
                folder / f"{DOCUMENT}.json",
                lambda: FolderStore(folder).save(
                    DOCUMENT, encode(replace(saved, auction_key=entered.key))
                ),
            )

    def _is_filed(self, auction_key: str) -> bool:
        """It may be under a company that cannot be read today."""
        keys = (entered.key for company in self.companies for entered in company.auctions)
        return bool(auction_key) and (bool(self.unreadable) or auction_key in keys)

    def _company(self, name: str) -> Company:
        name = name.strip() or UNNAMED_COMPANY
        return next((each for each in self.companies if same_name(each.name, name)), Company(name))

    def _point(self, plan: Plan, company: Company, entered: CompanyAuction) -> Plan:
        self._put(company, replace(entered, plan_key=entered.plan_key or plan.key))
        filed = replace(plan, auction_key=entered.key)
        PlanRepository(self._vault).rewrite(filed)
        return filed

    def _put(self, company: Company, entered: CompanyAuction) -> None:
        if entered in company.auctions:
            return
        if company in self.companies:
            saved = self._repository.change(company.key, lambda old: old.with_auction(entered))
        else:
            saved = self._repository.save(company.with_auction(entered))
        self.companies = [*(each for each in self.companies if each.key != saved.key), saved]


def _nearest(company: Company, auction: Auction, cmus: Sequence[Cmu]) -> CompanyAuction:
    """The company's auction of that name, with these very CMUs if there is one; or a new one."""
    named = [each for each in company.auctions if each.auction.name == auction.name and each.cmus]
    named.sort(key=lambda each: (each.cmus != tuple(cmus), each.auction != auction))
    return named[0] if named else entering(auction, cmus)


def _keeping_time(path: Path, write: Callable[[], object]) -> None:
    """Home orders rehearsals by this time."""
    used = path.stat()
    write()
    os.utime(path, ns=(used.st_atime_ns, used.st_mtime_ns))
