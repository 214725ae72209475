"""What an I-SEM rehearsal is played on: the auction, my units and the rivals' offers."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from exitbid.files.cmu_table import Companies
from exitbid.files.errors import Fault, FileError
from exitbid.files.isem.auctions import ALL_ISLAND, TODAY, load_auction
from exitbid.files.isem.examples import EXAMPLES, IsemExample, load_example
from exitbid.files.isem.units import read_units
from exitbid.files.sources import Source
from exitbid.market.isem_market import SAMPLE_COMPANY, generate_market, generate_offers
from exitbid.rehearsal.clock import DEFAULT_SPEED
from exitbid.rehearsal.scenario import PLAYER, UNNAMED_COMPANY
from exitbid.rehearsal.sealing import is_invented
from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.offers import IsemOffer
from exitbid_engine.isem.units import Unit
from exitbid_engine.timetable import MINUTE_MS, Timetable, Window
from exitbid_host.auction_setup import AuctionSetup, GroupSetup

EXAMPLE_COMPANY = "Bidder F"
"""Its new step is the one that the published example clears for an area."""

_GATE_MS = 120 * MINUTE_MS


def market_for(auction_name: str, units_file: Path | Source | None, seed: int) -> IsemExample:
    """With no file of units, a shipped auction has its own. Offers are drawn for a file's."""
    name = auction_name.lower()
    if units_file:
        auction = load_auction(auction_name)
        units = read_units(units_file, auction)
        return IsemExample(auction, units, generate_offers(auction, units, seed))
    if name in EXAMPLES:
        return load_example(name)
    if name in (ALL_ISLAND, TODAY):
        return generate_market(seed, name=name)
    raise FileError(Fault(auction_name, "This auction needs its table of units too."))


def owners(units: Sequence[Unit], file: str = "") -> Companies[Unit]:
    return Companies(file, units, lambda unit: (unit.company or UNNAMED_COMPANY,))


def usual_company(market: IsemExample) -> str:
    names = owners(market.units).names()
    return next((name for name in (SAMPLE_COMPANY, EXAMPLE_COMPANY) if name in names), names[0])


@dataclass(frozen=True, slots=True)
class IsemScenario:
    """The choices that an Irish rehearsal starts from: the market, my company, seed and pace."""

    field: IsemExample
    company: str
    seed: int
    speed: int = DEFAULT_SPEED
    guided: bool = False

    @property
    def auction(self) -> IsemAuction:
        return self.field.auction

    @property
    def has_real_prices(self) -> bool:
        """If so, its rehearsal is encrypted."""
        return not is_invented(owners(self.field.units).units_of(self.company), self.seed)

    @property
    def market_name(self) -> str:
        """It has no tight or oversupplied kind."""
        return ""

    def timetable(self, now_ms: int) -> Timetable:
        opens_ms = now_ms - now_ms % MINUTE_MS
        return self.auction.timetable or (Window(opens_ms, opens_ms + _GATE_MS),)

    def host_setup(self) -> AuctionSetup[IsemAuction, Unit, IsemOffer]:
        auction, units, offers = self.field
        mine = tuple(unit.cmu_id for unit in owners(units).units_of(self.company))
        return AuctionSetup(
            auction=auction,
            cmus=units,
            groups=(GroupSetup(self.company, mine, (PLAYER,)),),
            simulated_bids={key: offer for key, offer in offers.items() if key not in mine},
            lottery_seed=str(self.seed),
        )
