"""An auction run from one table of bids, under the rules in force or under the 2013 design."""

from collections.abc import Collection, Mapping

from exitbid_engine.gb import checks, clearing
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.design2013 import checks as design2013_checks
from exitbid_engine.gb.design2013 import state as design2013_state
from exitbid_engine.gb.results import Result


def check_opening_bid(auction: Auction, cmu: Cmu, bid: Bid) -> checks.CheckResult:
    return (design2013_checks.check_bid if auction.proposal else checks.check_bid)(
        auction, cmu, bid
    )


def clear_whole(
    auction: Auction, cmus: Collection[Cmu], bids: Mapping[str, Bid], seed: str = "0"
) -> Result:
    return (design2013_state.clear if auction.proposal else clearing.clear)(
        auction, cmus, bids, seed
    )
