"""What a rehearsal is played on: the auction, my CMUs and the rivals'."""

import secrets
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from exitbid.common.london import LONDON, in_london
from exitbid.files.auctions import Figures, load_auction, window_default
from exitbid.files.cmus import CmuTable
from exitbid.market.assumptions import Assumptions, Market
from exitbid.market.invented_field import generate_rivals
from exitbid.market.rivals import assume_statuses, draw_market
from exitbid.market.volumes import default_volume_kw, volume_problem
from exitbid.rehearsal.clock import DEFAULT_SPEED
from exitbid.rehearsal.sample_company import SAMPLE_COMPANY, sample_cmus, sample_cmus_in
from exitbid.rehearsal.sealing import is_invented
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.problems import Refusal
from exitbid_engine.timetable import Timetable, standard_timetable
from exitbid_host.auction_setup import AuctionSetup, GroupSetup

DEFAULT_AUCTION = "t-4-2027-28"
PLAYER = "You"
UNNAMED_COMPANY = "My company"


def fresh_seed() -> int:
    """Short enough to note down and pass to `--seed`."""
    return secrets.randbelow(1_000_000)


@dataclass(frozen=True, slots=True)
class Scenario:
    """The choices that a GB rehearsal starts from: the auction, my CMUs, market, seed and pace."""

    auction: Auction = field(default_factory=lambda: load_auction(DEFAULT_AUCTION))
    company: str = SAMPLE_COMPANY
    mine: tuple[Cmu, ...] = field(default_factory=sample_cmus)
    table: CmuTable | None = None
    """A file whose other CMUs are the rivals. If it has none, they are generated."""
    market: Market = Market.TYPICAL
    seed: int = field(default_factory=fresh_seed)
    speed: int = DEFAULT_SPEED
    guided: bool = False
    assumptions: Assumptions | None = None
    """About the rivals. None is the shipped table."""
    auction_key: str = ""
    """The company's auction that it rehearses. Empty for practice."""
    is_of_a_plan: bool = False
    entered_kw: int | None = None
    """The size of a generated market, mine included. None is the market's own choice."""

    @property
    def has_real_prices(self) -> bool:
        """If so, its rehearsal is encrypted."""
        return self.is_of_a_plan or not is_invented(self.mine, self.seed)

    @property
    def market_name(self) -> str:
        return self.market.value

    def timetable(self, now_ms: int) -> Timetable:
        today, auction = in_london(now_ms).date(), self.auction
        return auction.timetable or standard_timetable(today, auction.round_count, LONDON)

    def _rivals(self) -> tuple[tuple[Cmu, ...], Collection[str]]:
        """With the ids of those whose status nothing states."""
        others = others_in(self.table, self.mine) if self.table else ()
        if self.table and others:
            no_status, no_kind = self.table.status_assumed, self.table.kind_assumed
            assumed = assume_statuses(
                others, no_status, no_kind, self.seed, self.assumptions, self.market
            )
            return assumed, no_status
        entered_kw = self.entered_kw
        if entered_kw is None:
            is_history = self.market is Market.HISTORY
            entered_kw = default_volume_kw(self.auction, self.mine) if is_history else None
        elif problem := volume_problem(self.auction, self.mine, entered_kw):
            raise Refusal(problem)
        rivals = generate_rivals(
            self.auction, self.mine, self.market, self.seed, self.assumptions, entered_kw
        )
        return rivals, [cmu.cmu_id for cmu in rivals]

    def host_setup(self) -> AuctionSetup:
        entrants, status_assumed = self._rivals()
        rivals, bids = draw_market(
            self.auction, entrants, self.market, self.seed, self.assumptions, status_assumed
        )
        return AuctionSetup(
            auction=self.auction,
            cmus=(*self.mine, *rivals),
            groups=(GroupSetup(self.company, tuple(cmu.cmu_id for cmu in self.mine), (PLAYER,)),),
            simulated_bids=bids,
            lottery_seed=str(self.seed),
        )


def practice(figures: Figures | None = None) -> Scenario:
    """The invented company in that auction, or else in the coming T-4."""
    figures = figures or Figures(load_auction(window_default()))
    return Scenario(figures.auction, mine=sample_cmus_in(*figures), market=Market.HISTORY)


def others_in(table: CmuTable, mine: Collection[Cmu]) -> tuple[Cmu, ...]:
    my_ids = {cmu.cmu_id for cmu in mine}
    return tuple(cmu for cmu in table.cmus if cmu.cmu_id not in my_ids)


def owner_of(cmus: Sequence[Cmu]) -> str | None:
    """The one applicant or parent company of all these CMUs, as the file spells it."""
    applicants = {cmu.company.casefold() for cmu in cmus}
    if len(applicants) == 1:
        return cmus[0].company or UNNAMED_COMPANY
    parents = {(cmu.parent_company or cmu.company).casefold() for cmu in cmus}
    return (cmus[0].parent_company or cmus[0].company) if len(parents) == 1 else None
