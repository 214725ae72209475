"""The drill of a mistaken send: when it lands, and what the bidder's response came to."""

from typing import Any

from exitbid.bidding.local_state import Outgoing
from exitbid.common.london import time_text
from exitbid.rehearsal.drills.record import DrillKind, HeldSend
from exitbid_engine.timetable import MINUTE_MS
from exitbid_host.protocol.messages import Answer, AnyView, Channel, Receipt, Refused

HELD_MINUTES = 3

_BEFORE_THE_CLOSE_MS = 30_000


def landing_ms(sent_ms: int, closes_ms: int) -> int:
    """Always before the close, or waiting would be enough to stop it."""
    margin_ms = min(_BEFORE_THE_CLOSE_MS, (closes_ms - sent_ms) // 2)
    return min(sent_ms + HELD_MINUTES * MINUTE_MS, closes_ms - margin_ms)


def held_text(lands_ms: int) -> str:
    return f"A drill is holding your send until {time_text(lands_ms)}. Stop it before then."


def judge(
    held: HeldSend, outgoing: Outgoing | None, answer: Answer, view: AnyView
) -> tuple[DrillKind, str]:
    """`outgoing` is the send as the desktop last had it; the answer and view are the server's."""
    if not isinstance(answer, Refused):
        why = "You neither took it back nor telephoned in time."
        if outgoing and (outgoing.taken_back or outgoing.typed_over):
            why = "The server had not heard that you withdrew it. With no line, telephone."
        return DrillKind.LANDED, f"The send landed and counted. {why}"
    if call := next((each for each in view.receipts if _is_call_about(held, each)), None):
        return DrillKind.STOPPED, (
            f"Your call stopped the send, with receipt {call.number}. That works even with no line."
        )
    if outgoing and outgoing.taken_back:
        return (
            DrillKind.STOPPED,
            "You took the send back in time. With no line, only a call would stop it.",
        )
    if outgoing and outgoing.typed_over:
        return DrillKind.STOPPED, (
            "You typed over the send, which withdrew it. With no line, only a call would stop it."
        )
    return (
        DrillKind.SLIP,
        f"You did not stop the send, but the server refused it. {answer.problems[0].message}",
    )


def _is_call_about(held: HeldSend, receipt: Receipt[Any]) -> bool:
    replaced = {change.cmu_id: change.replaces_version for change in held.submission.changes}
    return receipt.channel is Channel.TELEPHONE and any(
        replaced.get(change.cmu_id) == change.replaces_version
        for change in receipt.submission.changes
    )
