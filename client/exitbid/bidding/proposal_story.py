"""How a proposal's prices were set, in words, for the window and the terminal alike."""

from exitbid.bidding.story import story
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.proposal.format import POSTPONED
from exitbid_engine.gb.proposal.parameters import options
from exitbid_engine.gb.proposal_stages import ZoneClearing
from exitbid_engine.gb.results import Clearing, Result


def proposal_story(auction: Auction, result: Result) -> list[str]:
    """A paragraph a step."""
    proposal, clearing, explanation = options(auction), result.clearing, result.explanation
    if result.postponed:
        least = megawatts(auction.target_kw - (proposal.postpone_short_by_kw or 0))
        return [f"The auction needed at least {least}. {POSTPONED}"]
    if clearing is None or explanation is None:
        return story(result)
    told = [" ".join(zone_fate(zone, clearing) for zone in clearing.zones)]
    if clearing.target_kw is not None:
        told.append(f"The target, withheld until now, was {megawatts(clearing.target_kw)}.")
    told += story(result)
    if clearing.price_pence != explanation.cleared.price_pence:
        price = pounds(clearing.price_pence)
        told.append(f"The cheapest unit that is not contracted then sets the price, {price}.")
    return [paragraph for paragraph in told if paragraph]


def zone_fate(zone: ZoneClearing, main: Clearing) -> str:
    cleared = f"{zone.zone} cleared at {pounds(zone.price_pence)}"
    if zone.price_pence < main.price_pence:
        return f"{cleared}, and the main auction stopped above that."
    return f"{cleared}, and re-entered when the main auction came down to that."
