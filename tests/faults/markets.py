"""The two auctions that are simulated, and what a price means in each."""

from dataclasses import replace

from exitbid.files.isem.examples import load_example
from exitbid.formats.isem.offer_parsing import FIELD
from exitbid_engine.gb.bids import Bid, PriceField
from exitbid_engine.isem.offers import IsemOffer, OfferStep
from exitbid_engine.isem.units import Capacity, Unit
from exitbid_host.auction_setup import AuctionSetup, GroupSetup
from tests.builders import T4, maker, taker

PEOPLE = ("First", "Second")
CMU_IDS = ("A", "B", "C")
ROUND_MS, RECESS_MS = 25_000, 3_000
STORM_MS = 3 * (ROUND_MS + RECESS_MS)


class DescendingClock:
    """Great Britain's. It clears in round 3, when the rival leaves."""

    name, round_ms = "descending clock", ROUND_MS
    main_field, other_field = PriceField.EXIT, PriceField.ONE_YEAR

    def setup(self, requires_approval):
        own = (maker(cmu_id, 10) for cmu_id in CMU_IDS)
        cmus = (*own, taker("BASE", 42_000), maker("RIVAL", 9000))
        return AuctionSetup(T4, cmus, _groups(requires_approval), {"RIVAL": Bid(6200)}, "seed")

    def bid_at(self, price):
        """With that price in every field that is typed."""
        return Bid(exit_pence=price, one_year_pence=price)

    def misheard(self, bid):
        return replace(bid, exit_pence=bid.exit_pence and bid.exit_pence - 1)


class SealedBid:
    """Ireland's, with one gate that is open for as long as the other's three rounds."""

    name, round_ms = "sealed bid", STORM_MS - RECESS_MS
    main_field = other_field = FIELD
    _auction = load_example("isem-example").auction
    _unit_kw = 10_000

    def setup(self, requires_approval):
        units = tuple(Unit(cmu_id, existing_kw=self._unit_kw) for cmu_id in CMU_IDS)
        return AuctionSetup(self._auction, units, _groups(requires_approval), {}, "seed")

    def bid_at(self, price):
        return IsemOffer((OfferStep(Capacity.EXISTING, self._unit_kw, price, flexible=True),))

    def misheard(self, bid):
        return self.bid_at(bid.steps[0].price_hundredths - 1) if bid.steps else bid


def _groups(requires_approval):
    return (GroupSetup("Group", CMU_IDS, PEOPLE, requires_approval),)
