"""The card that answers: how long have I got, and where does the auction stand?"""

from exitbid.bidding.estimate import marked
from exitbid.common.text import counted
from exitbid.formats.gb.bid_text import excess_text, round_capacity_text
from exitbid.formats.gb.outlook import Outlook, confirmed_outlook
from exitbid.ui.auction.countdown import Countdown
from exitbid.ui.auction.pages import ClockFace
from exitbid.ui.formats.gb.ladder import Ladder
from exitbid.ui.kit.widgets import Headline, column, row
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.clock import Clock, Phase
from exitbid_engine.gb.announcements import Announcement
from exitbid_engine.gb.auction import Auction
from exitbid_host.protocol.desk_messages import Overview
from exitbid_host.protocol.messages import BidderView


class ClockCard(ClockFace):
    """Great Britain's clock card: the countdown, the round and what has been announced."""

    def __init__(self) -> None:
        super().__init__(Countdown())
        self.prices = Headline()
        self.excess, self.demand, self.mine = Headline(), Headline(), Headline()
        self.ladder = Ladder()
        figures = row(gap=20)
        for figure, share in zip(
            (self.prices, self.countdown, self.excess, self.demand, self.mine),
            (13, 11, 10, 12, 11),
            strict=True,
        ):
            figures.addWidget(figure, share)
        self.parts = layout = column(figures, self.ladder, gap=7)
        layout.setContentsMargins(18, 9, 18, 10)
        self.setLayout(layout)

    def show_view(self, view: BidderView) -> None:
        outlook = confirmed_outlook(view)
        self.show_round(view.auction, view.clock, view.announcements[-1], outlook, len(view.cmus))

    def show_overview(self, overview: Overview) -> None:
        public = overview.public
        self.show_round(public.auction, public.clock, public.announcements[-1], Outlook(), 0)
        self.ladder.setAccessibleDescription("")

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
            self.caption(f"Round {current.number} of {auction.round_count}"),
            f"{pounds(current.cap_pence)} to {pounds(current.floor_pence + 1)}",
            "per kW per year",
        )
        step = round_capacity_text(auction.excess_rounding_kw).removeprefix("1 ")
        name, figure, when = self.announced(auction, announcement)
        note = f"rounded to the nearest {step}" if figure else f"announced from {when}"
        if self.is_estimate and not figure and current.number > 1:
            note = "not heard: ask by telephone"
        self.excess.set(f"{name} at the start", figure or "—", note, "plain" if figure else "muted")
        self.demand.set(
            f"Demand at {pounds(current.floor_pence)}",
            megawatts(announcement.demand_at_floor_kw),
            "the round clears at or below this",
        )
        is_ended = clock.phase is Phase.ENDED
        self.mine.set(
            "Yours at the round’s start" if is_ended else self.caption("Yours still in"),
            megawatts(outlook.still_in_kw),
            f"{len(outlook.still_in):,} of {counted(total, 'CMU')}",
        )
        is_lit = clock.phase in (Phase.OPEN, Phase.ENDED)
        self.ladder.show_rounds(auction.rounds, auction.step_of(current), outlook.by_round, is_lit)

    def caption(self, text: str) -> str:
        return marked(text) if self.is_estimate else text

    def announced(self, auction: Auction, announcement: Announcement) -> tuple[str, str, str]:
        """What bidders are told at a round's start, its figure if any, and when they first are."""
        return "Excess", excess_text(auction, announcement) or "", "round 2"
