"""The reasons for which a send, or a bid that had counted, comes back to the drafts."""

from collections.abc import Sequence

from exitbid.bidding.local_state import Outgoing
from exitbid.bidding.presenter import BidPresenter
from exitbid.common.london import time_text
from exitbid_engine.problems import Problem
from exitbid_host.protocol.messages import AnyView, Receipt, Restoration

NOT_SAVED, RECEIPT_LOST = "not-saved", "receipt-lost"

REPLACED_BY_TELEPHONE = Problem(
    "replaced-by-telephone",
    "It had not counted, and your telephone call replaced another part of the same send.",
    brief="The call did not cover it",
)
TAKEN_BACK = Problem("taken-back", "You took it back before it counted.", brief="Taken back")
TYPED_OVER = Problem(
    "typed-over",
    "The send never reached the server. You had typed over it, so it was not sent again.",
    brief="Not sent again: you typed over it",
)
INTERRUPTED = Problem(
    "interrupted",
    "Exitbid closed while it was being sent, and it never reached the server.",
    brief="Exitbid closed first",
)
ALREADY_COUNTED = Problem(
    "already-counted",
    "The send had already counted. To undo it, send this draft.",
    brief="The send had already counted",
)


def not_saved(cause: str | None) -> Problem:
    message = f"Nothing was sent, because it could not be saved first. {cause}."
    return Problem(NOT_SAVED, message, brief="Could not be saved")


def receipts_lost(restoration: Restoration | None, lost: Sequence[Receipt]) -> Problem:
    message = "The server has gone back to an earlier record."
    if restoration:
        made = time_text(restoration.backed_up_at_ms)
        message = f"The server was restored from a backup made at {made}."
    if lost:
        numbers = ", ".join(str(receipt.number) for receipt in lost)
        message += f" It no longer has receipt {numbers}. Bid again, and tell the auctioneer."
    return Problem(RECEIPT_LOST, message, brief="Place it again")


def why_stale(
    presenter: BidPresenter, view: AnyView, outgoing: Outgoing, now_ms: int
) -> Problem | None:
    """Why a send that the server never received is out of date."""
    submission = outgoing.submission
    if closed := presenter.rules.why_closed(view.clock, submission.round_number, now_ms):
        message = f"It did not reach the server in time. {closed.message}"
        return Problem(closed.code, message, brief=closed.brief)
    if outgoing.replaces_lost_bid:
        message = "The server does not have it, and has lost the bid that it was to replace."
        return Problem(RECEIPT_LOST, message, brief="Place it again")
    for change in submission.changes:
        if view.bids[change.cmu_id].version != change.replaces_version:
            message = "It never reached the server, and this CMU's bid has changed since."
            return Problem("version-conflict", message, change.cmu_id, brief="Changed since")
    return None
