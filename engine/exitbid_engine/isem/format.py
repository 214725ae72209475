"""Ireland's sealed bid, as a `Format`."""

from operator import attrgetter

from exitbid_engine.format import Format
from exitbid_engine.isem import state
from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.clearing import entry_problems
from exitbid_engine.isem.disclosure import disclosed, public_clearing, whole_clearing
from exitbid_engine.isem.offers import NO_OFFER, IsemOffer
from exitbid_engine.isem.units import Unit

ISEM: Format[IsemAuction, Unit, IsemOffer, state.IsemState] = Format(
    no_bid=NO_OFFER,
    entry_problems=entry_problems,
    disclosed=disclosed,
    capacity_kw=lambda unit: unit.existing_kw + unit.new_kw,
    bid_problems=lambda auction, unit, offer, *_: state.offer_problems(auction, unit, offer),
    why_closed=state.why_closed,
    begin=state.IsemState,
    placed=state.OffersPlaced,
    place_bids=state.place_offers,
    next_due=state.next_due,
    apply=state.apply,
    clearing=public_clearing,
    desk_clearing=whole_clearing,
    winners=attrgetter("cleared"),
)
