"""How the 2013 design's prices were set, in words, for the window and the terminal alike."""

from exitbid.formats.gb.clearing_text import story
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.design2013.format import POSTPONED
from exitbid_engine.gb.design2013.parameters import options
from exitbid_engine.gb.design2013_stages import ZoneClearing
from exitbid_engine.gb.results import Clearing, Result


def design2013_story(auction: Auction, result: Result) -> list[str]:
    """A paragraph a step."""
    design, clearing, explanation = options(auction), result.clearing, result.explanation
    if result.postponed:
        least = megawatts(auction.target_kw - (design.postpone_short_by_kw or 0))
        return [f"The auction needed at least {least}. {POSTPONED}"]
    if clearing is None or explanation is None:
        return story(result)
    told = [" ".join(zone_fate(auction, zone, clearing) for zone in clearing.zones)]
    if clearing.target_kw is not None:
        told.append(f"The target, withheld until now, was {megawatts(clearing.target_kw)}.")
    told += story(result)
    if explanation.cost_pence is not None and clearing.zones:
        told[-1] += " No zone is costed above its own price."
    if clearing.price_pence != explanation.cleared.price_pence:
        price = pounds(clearing.price_pence)
        told.append(f"The cheapest unit that is not contracted then sets the price, {price}.")
    return [paragraph for paragraph in told if paragraph]


def zone_fate(auction: Auction, zone: ZoneClearing, main: Clearing) -> str:
    around = {each.name for each in options(auction).zones_around(zone.zone)}
    lowest = min((z for z in main.zones if z.zone in around), key=lambda z: z.price_pence)
    cleared = f"{zone.zone} cleared at {pounds(zone.price_pence)}"
    if main.price_pence <= lowest.price_pence:
        return f"{cleared}, then re-entered, and gets the main price."
    if lowest == zone:
        return f"{cleared}, and keeps that price."
    return f"{cleared}, then re-entered, and gets the price of {lowest.zone}."
