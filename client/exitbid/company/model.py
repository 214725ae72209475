"""A company, and the auctions that it enters with its CMUs. All are immutable.

`CompanyRepository` loads, changes and saves them. A plan, a followed auction, a rehearsal or an
agreement says whose it is with one field, `auction_key`: the `key` of a `CompanyAuction`, which no
two companies share. It is empty for practice, and for what has not yet been filed under a company.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from exitbid.planning.plan import new_key
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.problems import Problem, Refusal

VERSION = 1
LONGEST_NAME = 80


@dataclass(frozen=True, slots=True)
class CompanyAuction:
    """One auction that a company enters: its figures, and the company's CMUs in it."""

    auction: Auction
    """The figures and timetable, as shipped or as the user has changed them."""
    shipped: str | None = None
    """The shipped auction that it began as, such as `t-4-2030-31`."""
    cmus: tuple[Cmu, ...] = ()
    """The rows that pass every check. Plans, rehearsals and following use only these."""
    rows: tuple[Mapping[str, str], ...] = ()
    """The CMU table as typed, faulty rows too. With none, the table is made from `cmus`."""
    plan_key: str = ""
    """The plan that is rehearsed, printed and followed."""
    key: str = field(default_factory=new_key)


@dataclass(frozen=True, slots=True)
class Company:
    """A bidder, with the auctions that it enters."""

    name: str
    auctions: tuple[CompanyAuction, ...] = ()
    key: str = field(default_factory=new_key)
    """Names it in the vault."""
    version: int = VERSION

    def auction(self, auction_key: str) -> CompanyAuction:
        for entered in self.auctions:
            if entered.key == auction_key:
                return entered
        raise Refusal(Problem("no-such-auction", f"{self.name} no longer has that auction."))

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
