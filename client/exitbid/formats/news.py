"""What to tell a bidder of the auction's progress, whatever its format."""

from typing import NamedTuple

from exitbid.common.london import time_text
from exitbid_engine.clock import Clock, Phase
from exitbid_host.protocol.messages import Standing


class News(NamedTuple):
    """A notice of the auction's progress: its title, text and tone."""

    title: str
    text: str
    tone: str = "waiting"


_NOT_STARTED = News(
    "The auction has not started.",
    "You can prepare drafts now. They do not count until you send them once bidding opens.",
)
_ENDED = News("Bidding has ended.", "The auctioneer will publish the results here.")
_PROVISIONAL = News(
    "The results are provisional.", "Do not rely on them until the auctioneer makes them final."
)


def state_news(
    clock: Clock, round_name: str, standing: Standing | None, reason: str
) -> News | None:
    """Nothing while the clock runs, or once the results are final."""
    if standing in (Standing.CANCELLED, Standing.ANNULLED):
        return News(f"The auction was {standing}.", "Nobody gets an agreement. " + reason, "bad")
    if standing:
        return _PROVISIONAL if standing is Standing.PROVISIONAL else None
    if clock.paused_at_ms is not None:
        is_open = clock.phase is Phase.OPEN
        effect = (
            "stays open, and you can still send" if is_open else "will open later than was planned"
        )
        text = f"{round_name.capitalize()} {effect}."
        return News("The clock is paused.", text, "draft")
    return {Phase.WAITING: _NOT_STARTED, Phase.ENDED: _ENDED}.get(clock.phase)


def stale_clock(clock: Clock) -> str:
    """A clock that stood still at the last contact is no promise of time in hand."""
    if clock.paused_at_ms is not None:
        return "The clock was paused, and may be running again: call to ask."
    return (
        "The auction may have started since: call to ask." if clock.phase is Phase.WAITING else ""
    )


def moved_deadline(before: Clock, now: Clock, round_name: str) -> News | None:
    was_ms, due_ms = before.next_change_ms, now.next_change_ms
    is_same_stage = (before.phase, before.round_number) == (now.phase, now.round_number)
    if not (is_same_stage and was_ms and due_ms) or was_ms == due_ms or now.paused_at_ms:
        return None
    verb = "closes" if now.phase is Phase.OPEN else "opens"
    text = f"{round_name.capitalize()} now {verb} at {time_text(due_ms)}, not {time_text(was_ms)}."
    return News("The timetable has changed.", text)
