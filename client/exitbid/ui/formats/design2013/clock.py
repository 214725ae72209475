"""The clock card of the 2013 design: whose clock is running, and what bidders are told of it."""

from exitbid.formats.design2013.bid_text import clock_name, clock_states
from exitbid.formats.design2013.reports import announced_text, wanted_text
from exitbid.formats.gb.outlook import Outlook
from exitbid.ui.formats.gb.clock import ClockCard
from exitbid.ui.kit.widgets import OneLine, tip
from exitbid_engine.amounts import pounds
from exitbid_engine.clock import Clock
from exitbid_engine.gb.announcements import Announcement
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.design2013.parameters import options
from exitbid_engine.gb.design2013.places import stage_of


class Design2013Clock(ClockCard):
    """The clock card under the 2013 design, which also says whose clock is running."""

    def __init__(self) -> None:
        super().__init__()
        self.clocks = OneLine()
        self.clocks.hide()
        self.parts.addWidget(self.clocks)

    def show_round(
        self,
        auction: Auction,
        clock: Clock,
        announcement: Announcement,
        outlook: Outlook,
        total: int,
    ) -> None:
        super().show_round(auction, clock, announcement, outlook, total)
        current, running = announcement.round, stage_of(announcement).zones
        wanted, price = wanted_text(auction, announcement), pounds(current.floor_pence)
        if running:
            caption = f"Limit of {clock_name(announcement)}"
            self.demand.set(caption, wanted, "a zone clears at or below its limit")
        elif options(auction).target_range_kw:
            self.demand.set(f"Demand at {price}", wanted, "the exact figure is withheld")
        if options(auction).zones:
            self._show_clocks(auction, announcement)

    def announced(self, auction: Auction, announcement: Announcement) -> tuple[str, str, str]:
        when = "the next round" if options(auction).zones else "round 2"
        return *announced_text(auction, announcement), when

    def _show_clocks(self, auction: Auction, announcement: Announcement) -> None:
        is_zonal = bool(stage_of(announcement).running)
        whose = f"clock of {clock_name(announcement)}" if is_zonal else "main clock"
        note = "per kW per year" + (". The main clock waits" if is_zonal else "")
        caption = self.caption(f"Round {announcement.round.number}: {whose}")
        self.prices.set(caption, self.prices.figure.text(), note)
        self.ladder.noun = "Price step"
        states = clock_states(auction, announcement)
        if self.is_estimate:
            states = [*states, "As last heard: another clock may be running by now"]
        self.clocks.setText("     ·     ".join(states))
        self.clocks.setToolTip(tip("\n".join(states)))
        self.clocks.show()
