"""A company, and the auctions that it enters with its CMUs. All are immutable.

`CompanyRepository` loads, changes and saves them. A plan, a followed auction, a rehearsal or an
agreement says whose it is with one field, `auction_key`: the `key` of a `CompanyAuction`, which no
two companies share. It is empty for practice, and for what has not yet been filed under a company.
"""

import math
import re
from dataclasses import dataclass, field, replace

from exitbid.company.cmu_rows import CmuRow
from exitbid.files.agreements.book import Book
from exitbid.planning.plan import new_key
from exitbid_engine.agreements.derating import DeratingTable
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.problems import Problem, Refusal

VERSION = 1
LONGEST_NAME = 80


@dataclass(frozen=True, slots=True)
class Rehearsed:
    """How a rehearsal ended. It is kept here, since a rehearsal's own listing is not encrypted."""

    price_pence: int | None
    """None if it did not clear."""
    won: int
    entered: int
    at_ms: int


@dataclass(frozen=True, slots=True)
class CompanyAuction:
    """One auction that a company enters: its figures, and the company's CMUs in it."""

    auction: Auction
    """The figures and timetable, as shipped or as the user has changed them."""
    shipped: str | None = None
    """The shipped auction that it began as, such as `t-4-2030-31`."""
    cmus: tuple[Cmu, ...] = ()
    """The rows that pass every check. Plans, rehearsals and following use only these."""
    rows: tuple[CmuRow, ...] = ()
    """The CMU table as typed, faulty rows too. With none, the table is made from `cmus`."""
    factors: DeratingTable | None = None
    """De-rating factors that the user has typed or imported in place of the shipped ones."""
    plan_key: str = ""
    """The plan that is rehearsed, printed and followed."""
    key: str = field(default_factory=new_key)
    rehearsed: Rehearsed | None = None
    """The last rehearsal that was played to its end."""

    @property
    def left_out(self) -> tuple[str, ...]:
        """The ids of the rows that are not in `cmus`. Whatever uses `cmus` must name them."""
        ready = {cmu.cmu_id for cmu in self.cmus}
        ids = (row.cmu_id or "a row with no ID" for row in self.rows)
        return tuple(cmu_id for cmu_id in ids if cmu_id not in ready)


@dataclass(frozen=True, slots=True)
class Company:
    """A bidder, with the auctions that it enters."""

    name: str
    auctions: tuple[CompanyAuction, ...] = ()
    key: str = field(default_factory=new_key)
    """Names it in the vault."""
    version: int = VERSION
    book: Book = field(default_factory=Book)
    """The agreements that it has recorded, and the settings of their sums."""

    def auction(self, auction_key: str) -> CompanyAuction:
        for entered in self.auctions:
            if entered.key == auction_key:
                return entered
        raise Refusal(Problem("no-such-auction", f"{self.name} no longer has that auction."))

    def in_order(self) -> list[CompanyAuction]:
        """The latest year's auctions first, and in each year the T-1 before the T-4."""
        return sorted(self.auctions, key=lambda each: _order(each.auction))

    def with_auction(self, entered: CompanyAuction) -> "Company":
        """With it in place of the one that has its key, or else added."""
        auctions = {each.key: each for each in (*self.auctions, entered)}
        return replace(self, auctions=tuple(auctions.values()))

    def without_auction(self, auction_key: str) -> "Company":
        return replace(
            self, auctions=tuple(each for each in self.auctions if each.key != auction_key)
        )


def same_name(one: str, other: str) -> bool:
    return one.casefold().split() == other.casefold().split()


def _order(auction: Auction) -> tuple[float, int]:
    is_t1, year = auction.longest_term_years == 1, re.match(r"\d{4}", auction.delivery_year or "")
    ahead = 1 if is_t1 else 4
    return ahead - int(year[0]) if year else -math.inf, ahead
