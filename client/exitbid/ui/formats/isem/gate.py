"""The card that answers: how long until the gate closes, and what have I offered?"""

from typing import Any

from exitbid.bidding.presenter import is_over
from exitbid.common.text import counted
from exitbid.formats.isem import IsemView
from exitbid.formats.isem.offer_text import offered_kw
from exitbid.ui.auction.countdown import Countdown
from exitbid.ui.auction.pages import ClockFace
from exitbid.ui.kit.widgets import Headline, row
from exitbid_engine.amounts import megawatts
from exitbid_engine.isem.auction import IsemAuction
from exitbid_engine.isem.money import RATE_SCALE, money
from exitbid_engine.isem.offers import deemed_step
from exitbid_host.protocol.desk_messages import Overview


class GateCard(ClockFace):
    """Ireland's clock card: the time until the gate closes, and what has been offered."""

    def __init__(self) -> None:
        super().__init__(Countdown("The gate closes in", "The gate opens in"))
        self.cap, self.existing_cap, self.mine, self.deemed = (Headline() for _ in range(4))
        figures = row(self.countdown, self.cap, self.existing_cap, self.mine, self.deemed, gap=20)
        figures.setContentsMargins(18, 9, 18, 10)
        self.setLayout(figures)

    def _show_caps(self, auction: IsemAuction) -> None:
        rate = auction.sterling_rate_millionths
        sterling = f" · €1 is £{rate / RATE_SCALE:g}" if rate else ""
        self.cap.set(
            "Auction Price Cap", money(auction.price_cap_cents), f"per MW a year{sterling}"
        )
        existing = money(auction.existing_price_cap_cents)
        self.existing_cap.set("Existing Capacity Price Cap", existing, "unless a unit has its own")

    def show_overview(self, overview: Overview[Any, Any, Any]) -> None:
        self.deemed.hide()
        self._show_caps(overview.public.auction)

    def show_view(self, view: IsemView) -> None:
        self._show_caps(view.auction)
        offers = [(unit, view.bids[unit.cmu_id].bid) for unit in view.cmus]
        offering = sum(bool(offer.steps) for _, offer in offers)
        self.mine.set(
            "Yours, confirmed",
            megawatts(sum(offered_kw(offer) for _, offer in offers)),
            f"from {offering:,} of {counted(len(offers), 'unit')}",
        )
        steps = (deemed_step(view.auction, unit, offer) for unit, offer in offers)
        deemed_kw = sum(step.size_kw for step in steps if step)
        self.deemed.set(
            "Deemed" if is_over(view) else "Deemed if it closed now",
            megawatts(deemed_kw),
            "offered for you, at the cap" if deemed_kw else "all required capacity is offered",
            "draft" if deemed_kw else "plain",
        )
