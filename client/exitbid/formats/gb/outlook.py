"""What would happen to a bidder's CMUs if the round closed on these bids."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from exitbid_engine.gb.auction import Auction, Round
from exitbid_engine.gb.bids import NO_BID, Bid, PriceField, capacity_at, effect_round
from exitbid_engine.gb.cmus import Cmu


@dataclass(slots=True)
class Outlook:
    """A bidder's CMUs, grouped by what their bids would do if the round closed now."""

    still_in: list[str] = field(default_factory=list)
    still_in_kw: int = 0
    leaving: list[str] = field(default_factory=list)
    leaving_kw: int = 0
    switching: list[str] = field(default_factory=list)
    shortening: list[str] = field(default_factory=list)
    unprotected: list[str] = field(default_factory=list)
    """With no Exit Bid, so bound at any price."""
    by_round: dict[int, list[str]] = field(default_factory=dict)
    """The CMUs with a price that takes effect in each round."""


def outlook(
    auction: Auction, cmus: Iterable[Cmu], bids: Mapping[str, Bid], round_number: int
) -> Outlook:
    current = auction.round(round_number)
    return outlook_at(auction, ((cmu, current) for cmu in cmus), bids)


def outlook_at(
    auction: Auction, covered: Iterable[tuple[Cmu, Round]], bids: Mapping[str, Bid]
) -> Outlook:
    """Each CMU with the prices that the round covers for it: none, if its clock is not running."""
    found = Outlook()
    for cmu, current in covered:
        bid, round_number = bids.get(cmu.cmu_id, NO_BID), auction.step_of(current)
        is_running = current.floor_pence < current.cap_pence
        rounds = {
            each: effect_round(auction, bid, each) if is_running else None for each in PriceField
        }
        for number in set(filter(None, rounds.values())):
            found.by_round.setdefault(number, []).append(cmu.cmu_id)
        if bid.is_out_at(current.cap_pence):
            continue
        offered_kw = capacity_at(cmu, bid, current.cap_pence)
        found.still_in.append(cmu.cmu_id)
        found.still_in_kw += offered_kw
        if not bid.exit_pence:
            found.unprotected.append(cmu.cmu_id)
        if rounds[PriceField.EXIT] == round_number:
            found.leaving.append(cmu.cmu_id)
            found.leaving_kw += offered_kw
        elif rounds[PriceField.PRE_REFURB] == round_number and not bid.is_switched_at(
            current.cap_pence
        ):
            found.switching.append(cmu.cmu_id)
        elif rounds[PriceField.ONE_YEAR] == round_number:
            found.shortening.append(cmu.cmu_id)
    return found
