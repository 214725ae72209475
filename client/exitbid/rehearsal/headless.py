"""Plays a rehearsal to its end with no window, by the same path that the window takes."""

from collections.abc import Mapping

from exitbid.bidding.bulk import imported_edits
from exitbid.common.runner import ImmediateRunner
from exitbid.rehearsal.embedded import EmbeddedAuction
from exitbid.rehearsal.play import Rehearsal
from exitbid_engine.gb.bids import Bid, PriceField
from exitbid_engine.gb.results import Result


def draft(embedded: EmbeddedAuction, bids: Mapping[str, Bid]) -> None:
    has_terms = any(bid.years for bid in bids.values())
    embedded.position.edit(imported_edits(bids, tuple(PriceField), has_terms))


def send_drafts(rehearsal: Rehearsal) -> None:
    session = rehearsal.session
    if session.position.drafts:
        session.send(session.review())


def play_to_the_end(embedded: EmbeddedAuction) -> Result:
    """Sends the drafts in round 1, and lets every round close."""
    rehearsal = Rehearsal(embedded, ImmediateRunner())
    send_drafts(rehearsal)
    rehearsal.run_to_the_end()
    result = embedded.host.auction_state.result
    assert isinstance(result, Result)
    return result
