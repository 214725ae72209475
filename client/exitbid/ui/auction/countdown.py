"""The time that is left, and until what."""

from exitbid.bidding.alarms import Urgency, urgency
from exitbid.bidding.estimate import ESTIMATE
from exitbid.common.london import in_london, time_text
from exitbid.common.text import countdown_text
from exitbid.ui.kit.widgets import Headline
from exitbid_engine.clock import Clock, Phase

_TONES = {Urgency.NONE: "plain", Urgency.FIVE_MINUTES: "draft", Urgency.ONE_MINUTE: "bad"}


class Countdown(Headline):
    """The time left until a round closes or the next one opens."""

    def __init__(self, closes: str = "Closes in", opens: str = "Recess: round {} opens in") -> None:
        """The captions while bids are taken and before, which may hold the round's number."""
        super().__init__()
        self._closes, self._opens = closes, opens

    def words(self) -> str:
        """`Closes in 12:41`, or nothing while no time is being counted."""
        is_counting = self.figure.text()[:1].isdigit()
        return f"{self.caption.text()} {self.figure.text()}" if is_counting else ""

    def show_time(self, clock: Clock, now_ms: int, qualifier: str = "") -> None:
        """`qualifier`, such as "estimate", is said beside the caption."""
        left_ms, due_ms = clock.left_ms(now_ms), clock.next_change_ms
        is_stale = qualifier == ESTIMATE
        if clock.phase is Phase.WAITING:
            note = "at the last contact" if is_stale else "waiting for the auctioneer"
            self.set("The auction", "Not started", note)
        elif left_ms is None or due_ms is None:
            self.set("The auction", "Ended", "no more bids are taken")
        else:
            is_open = clock.phase is Phase.OPEN
            caption = (self._closes if is_open else self._opens).format(clock.round_number)
            due, today = in_london(due_ms), in_london(now_ms).date()
            day = "" if due.date() == today else f" on {due.day} {due:%b}"
            note = f"at {time_text(due_ms)}{day} London time"
            if clock.paused_at_ms is not None and is_stale:
                note = "paused at the last contact"
            elif clock.paused_at_ms is not None:
                qualifier, note = "paused", "until the auctioneer resumes"
            elif is_stale and not left_ms:
                note = f"was due at {time_text(due_ms)}{day}"
            caption += f" ({qualifier})" if qualifier else ""
            tone = "plain" if qualifier == "paused" else _TONES[urgency(clock, now_ms)]
            self.set(caption, countdown_text(left_ms), note, tone)
