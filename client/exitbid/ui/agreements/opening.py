"""Finds what Agreements should show for a company: its records, its results, or a supposed win."""

import time
from dataclasses import dataclass

from exitbid.common.mode import Mode
from exitbid.company.model import Company, CompanyAuction, same_name
from exitbid.company.steps import awards_of
from exitbid.company.work import Work, load_work
from exitbid.files.agreements.book import Holding
from exitbid.files.agreements.results import agreement_of
from exitbid.files.auctions import catalogue
from exitbid.storage.vault.vault import Vault
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import opening_term
from exitbid_engine.gb.results import Award

SUPPOSED = "SUPPOSED"


@dataclass(frozen=True, slots=True)
class Opening:
    """A company, with the agreements that its followed auctions lead it to expect."""

    company: Company
    results: tuple[Holding, ...]
    entered: CompanyAuction | None = None
    """The auction to start on."""
    is_over: bool = False
    """Whether that auction's result has been entered."""


def opening_of_auction(vault: Vault, auction_key: str) -> Opening:
    work = load_work(vault)
    own = work.of(auction_key)
    ending = own.followed[0].ending if own.followed else None
    is_over = ending is not None and (ending.price_pence is not None or not ending.cleared)
    return Opening(own.company, _results(work, own.company), own.entered, is_over)


def opening_of_company(vault: Vault, name: str) -> Opening | None:
    """Of the company with that name or, with no name, of the only one."""
    work = load_work(vault)
    found = [each for each in work.companies if not name or same_name(each.name, name)]
    return Opening(found[0], _results(work, found[0])) if len(found) == 1 else None


def supposed_awards(entered: CompanyAuction) -> list[Award]:
    """Every CMU wins, whole and for its full term."""
    return [
        Award(cmu.cmu_id, cmu.capacity_kw, opening_term(entered.auction, cmu), False)
        for cmu in entered.cmus
    ]


def last_price(auction: Auction) -> tuple[int, str]:
    """The clearing price of the latest auction of its kind, and that auction's name."""
    kind = "t-1" if auction.longest_term_years == 1 else "t-4"
    held = (each for key, each in catalogue().items() if key.startswith(kind))
    return next((each.outcome.price_pence, each.auction.name) for each in held if each.outcome)


def _results(work: Work, company: Company) -> tuple[Holding, ...]:
    holdings = []
    for entered in company.auctions:
        for record in work.of(entered.key).followed[:1]:
            price_pence = record.ending.price_pence if record.ending else None
            if price_pence is not None and record.auction.delivery_year:
                awards, _ = awards_of(record, time.time_ns() // 10**6)
                won = (agreement_of(record.auction, a, price_pence, company.name) for a in awards)
                holdings += [Holding(agreement, Mode.FOLLOWING.word) for agreement in won]
    return tuple(holdings)
