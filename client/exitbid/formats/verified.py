"""What a verified receipt or record holds, in the words of both the window and the command."""

from dataclasses import dataclass, replace
from typing import Any

from exitbid.common.london import date_time_text
from exitbid.common.text import counted
from exitbid.formats.base import TextTable
from exitbid.formats.registry import presenter_of, presenter_of_bids
from exitbid_host.audit.verification import Verified
from exitbid_host.protocol.messages import AnyView, Receipt, Restoration, is_rehearsal
from exitbid_host.state import HostState


@dataclass(frozen=True, slots=True)
class SignedFileSummary:
    """A phrase that names a signed file, sentences on what it shows, and a receipt's bids."""

    subject: str
    lines: list[str]
    bids: TextTable | None = None


def summary_of(verified: Verified) -> SignedFileSummary:
    summary = _summary(verified)
    if is_rehearsal(verified.auction_id):
        return replace(summary, lines=["REHEARSAL. Nothing in it is a real bid.", *summary.lines])
    return summary


def _summary(verified: Verified) -> SignedFileSummary:
    content = verified.content
    if isinstance(content, Receipt):
        return _receipt(content)
    if isinstance(content, HostState):
        return _full_record(content, verified.entry_count)
    return _group_record(content)


def _receipt(receipt: Receipt[Any]) -> SignedFileSummary:
    when, submission = date_time_text(receipt.accepted_at_ms), receipt.submission
    presenter = presenter_of_bids([change.bid for change in submission.changes])
    in_round = f"round {submission.round_number}, " if presenter.has_rounds else ""
    lines = [f"{receipt.person}, {receipt.channel}, {in_round}{when} London."]
    for part, person in (("Entered", receipt.entered_by), ("Approved", receipt.approved_by)):
        if person:
            lines.append(f"{part} by {person}.")
    subject = f"receipt {receipt.number} of {receipt.group}, auction {receipt.auction_id}"
    return SignedFileSummary(subject, lines, presenter.receipt_table(submission.changes))


def _group_record(view: AnyView) -> SignedFileSummary:
    lines = [
        f"It is from the auction {view.auction.title}.",
        "A group's record cannot confirm the clearing price. The full record does.",
    ]
    if view.restoration:
        lines.append(_restoration_text(view.restoration))
    receipts = counted(len(view.receipts), "receipt")
    return SignedFileSummary(f"the record of {view.group}, with {receipts}", lines)


def _full_record(host_state: HostState, entry_count: int) -> SignedFileSummary:
    state, declared = host_state.state, host_state.declared
    lines = [presenter_of(state.auction).replayed_text(state)]
    if declared is not None:
        lines.append(f"Standing: {declared.standing}. {declared.reason}".rstrip())
    lines += map(_restoration_text, host_state.restorations.values())
    if simulated := len(host_state.created.setup.simulated_bids):
        lines.append(f"Simulated rivals placed {counted(simulated, 'bid')}.")
    receipts = counted(sum(len(group.receipts) for group in host_state.groups.values()), "receipt")
    return SignedFileSummary(f"{state.auction.title}, {entry_count:,} entries, {receipts}", lines)


def _restoration_text(restoration: Restoration) -> str:
    return (
        "The server was restored from a backup. Whatever was done between "
        f"{date_time_text(restoration.backed_up_at_ms)} and "
        f"{date_time_text(restoration.restored_at_ms)}, London time, is not in this record."
    )
