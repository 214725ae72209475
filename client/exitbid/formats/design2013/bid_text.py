"""Says which clock runs, where a CMU stands, and why it won or lost, under the 2013 design."""

from exitbid.formats.gb.bid_text import round_capacity_text
from exitbid_engine.amounts import pounds
from exitbid_engine.gb.announcements import Announcement
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.gb.design2013.parameters import options
from exitbid_engine.gb.design2013.places import Motion, Place, place_of, stage_of
from exitbid_engine.gb.design2013_options import Zone
from exitbid_engine.gb.results import Award, Clearing
from exitbid_host.protocol.messages import BidderView

MAIN = "Main"


def place_in(view: BidderView, cmu: Cmu, round_number: int | None = None) -> Place:
    """In the open or coming round, unless an earlier one is named."""
    return place_of(view.auction, cmu, view.announcements[:round_number][-1])


def clock_name(announcement: Announcement) -> str:
    return " and ".join(stage_of(announcement).zones) or MAIN


def rounded_text(auction: Auction, capacity_kw: int) -> str:
    step = round_capacity_text(auction.excess_rounding_kw)
    return round_capacity_text(capacity_kw) if capacity_kw else f"Below {step}"


def clock_states(auction: Auction, announcement: Announcement) -> list[str]:
    """Each zone, the innermost first, and then the main clock."""
    design = options(auction)
    zones = sorted(design.zones, key=lambda zone: -len(design.zones_around(zone.name)))
    main = "waits" if stage_of(announcement).running else "running"
    return [*(_zone_state(auction, zone, announcement) for zone in zones), f"Main clock: {main}"]


def _zone_state(auction: Auction, zone: Zone, announcement: Announcement) -> str:
    stage, around = stage_of(announcement), options(auction).zones_around
    if zone.name in stage.zones:
        return f"{zone.name}: running"
    if cleared := next((each for each in stage.cleared if each.zone == zone.name), None):
        is_met = not stage.running or any(each.name in stage.zones for each in around(zone.name))
        is_back = is_met and announcement.round.floor_pence < cleared.price_pence
        state = "re-enters at" if is_back else "cleared at"
        return f"{zone.name}: {state} {pounds(cleared.price_pence)}"
    holds_running = any(zone in around(name) for name in stage.zones)
    return f"{zone.name}: {'waits' if holds_running else 'no rounds of its own'}"


def place_lines(place: Place) -> tuple[str, str]:
    """The clock that a CMU is on, and what that clock is doing."""
    if place.motion is Motion.RUNNING:
        return place.zone or MAIN, "re-entered" if place.held_by else "running"
    if place.held_by:
        return place.held_by.zone, f"held at {pounds(place.held_by.price_pence)}"
    return place.zone or MAIN, "waits"


def place_sentence(place: Place) -> str:
    if place.motion is Motion.RUNNING:
        return f"It is on {f'the clock of {place.zone}' if place.zone else 'the main clock'}."
    if place.held_by:
        held = f"{place.held_by.zone} cleared at {pounds(place.held_by.price_pence)}"
        return f"{held}. It stays at that price unless a wider clock comes down to it."
    return "Its clock waits while a zone clears. A bid sent now stands until it is reached."


def why_out(cmu: Cmu, bid: Bid, place: Place) -> str:
    """Of a CMU that has left."""
    exit_pence, zone = bid.exit_pence or 0, place.held_by
    if zone and cmu.cmu_id in zone.displaced and exit_pence == zone.price_pence:
        return f"At {pounds(exit_pence)} it did not fit within the limit of {zone.zone}."
    if zone and exit_pence > zone.price_pence:
        return f"It left at {pounds(exit_pence)}, before {zone.zone} cleared."
    return f"It left at {pounds(exit_pence)}, and an exit cannot be undone."


def why(view: BidderView, cmu: Cmu, bid: Bid, clearing: Clearing, award: Award | None) -> str:
    place, exit_price = place_in(view, cmu), pounds(bid.exit_pence or 0)
    if award is None:
        if bid.is_out_at(place.prices.cap_pence):
            return why_out(cmu, bid, place)
        if bid.is_out_at(clearing.price_pence):
            return f"Its Exit Bid of {exit_price} is above the clearing price."
        return f"Its Exit Bid of {exit_price} is the clearing price, but it was not needed."
    said = [f"Its Exit Bid of {exit_price} was low enough." if bid.exit_pence else "It stayed in."]
    if zone := place.held_by:
        kept = award.zone_price_pence is not None
        how = "kept its own price" if kept else "re-entered, and gets the main price"
        said.append(f"{zone.zone} {how}.")
    if award.pre_refurb:
        said.append(f"It switched to pre-refurbishment at {pounds(bid.pre_refurb_pence or 0)}.")
    elif bid.years:
        said.append("The term is the last that it chose.")
    return " ".join(said)
