"""The card that answers: how long have I got, and where does the auction stand?"""

from PySide6.QtWidgets import QFrame

from exitbid.bidding.alarms import Urgency, urgency
from exitbid.bidding.meaning import countdown_text, counted, excess_text, round_capacity_text
from exitbid.bidding.outlook import Outlook
from exitbid.london import in_london, time_text
from exitbid.ui.auction.ladder import Ladder
from exitbid.ui.widgets import Headline, column, row
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.gb.announcements import Announcement
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.state import Clock, Phase

_TONES = {Urgency.NONE: "plain", Urgency.FIVE_MINUTES: "draft", Urgency.ONE_MINUTE: "bad"}


class Countdown(Headline):
    def show_time(self, clock: Clock, now_ms: int, qualifier: str = "") -> None:
        """`qualifier`, such as "estimate", is said beside the caption."""
        left_ms, due_ms = clock.left_ms(now_ms), clock.next_change_ms
        if clock.phase is Phase.WAITING:
            self.set("The auction", "Not started", "waiting for the auctioneer")
        elif left_ms is None or due_ms is None:
            self.set("The auction", "Ended", "no more bids are taken")
        else:
            is_open = clock.phase is Phase.OPEN
            caption = "Closes in" if is_open else f"Recess: round {clock.round_number} opens in"
            due, today = in_london(due_ms), in_london(now_ms).date()
            day = "" if due.date() == today else f" on {due.day} {due:%b}"
            note = f"at {time_text(due_ms)}{day} London time"
            if clock.paused_at_ms is not None:
                qualifier, note = "paused", "the auctioneer has stopped the clock"
            caption += f" ({qualifier})" if qualifier else ""
            self.set(caption, countdown_text(left_ms), note, _TONES[urgency(clock, now_ms)])


class ClockCard(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("kind", "card")
        self.prices, self.countdown = Headline(), Countdown()
        self.excess, self.demand, self.mine = Headline(), Headline(), Headline()
        self.ladder = Ladder()
        figures = row(gap=20)
        for figure, share in zip(
            (self.prices, self.countdown, self.excess, self.demand, self.mine),
            (13, 11, 10, 12, 11),
            strict=True,
        ):
            figures.addWidget(figure, share)
        layout = column(figures, self.ladder, gap=7)
        layout.setContentsMargins(18, 9, 18, 10)
        self.setLayout(layout)

    def show_round(
        self,
        auction: Auction,
        clock: Clock,
        announcement: Announcement,
        outlook: Outlook,
        total: int,
    ) -> None:
        current = announcement.round
        self.prices.set(
            f"Round {current.number} of {auction.round_count}",
            f"{pounds(current.cap_pence)} to {pounds(current.floor_pence + 1)}",
            "per kW per year",
        )
        step = round_capacity_text(auction.excess_rounding_kw).removeprefix("1 ")
        excess = excess_text(auction, announcement)
        note = f"rounded to the nearest {step}" if excess else "announced from round 2"
        self.excess.set("Excess at the start", excess or "—", note, "plain" if excess else "muted")
        self.demand.set(
            f"Demand at {pounds(current.floor_pence)}",
            megawatts(announcement.demand_at_floor_kw),
            "the round clears at or below this",
        )
        self.mine.set(
            "Yours at the round’s start" if clock.phase is Phase.ENDED else "Yours still in",
            megawatts(outlook.still_in_kw),
            f"{len(outlook.still_in):,} of {counted(total, 'CMU')}",
        )
        is_lit = clock.phase in (Phase.OPEN, Phase.ENDED)
        self.ladder.show_rounds(auction.rounds, current.number, outlook.by_round, is_lit)
