"""The demand curve, with the supply that each announcement implies."""

from collections.abc import Sequence

from PySide6.QtWidgets import QFrame

from exitbid.ui.kit import theme
from exitbid.ui.kit.charts import Canvas, Chart
from exitbid.ui.kit.widgets import STRETCH, column, heading, label, row
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.gb.announcements import Announcement, supply_band
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.demand import corners, demand_kw

KW_IN_GW = 1e6


def draw_demand(canvas: Canvas, auction: Auction, left_gw: float, right_gw: float) -> None:
    points = corners(auction)
    volumes = [point.capacity_kw / KW_IN_GW for point in points]
    prices = [point.price_pence / 100 for point in points]
    xs = [min(left_gw, volumes[0]), *volumes, max(right_gw, volumes[-1])]
    canvas.line(xs, [prices[0], *prices, 0], "accent")


class DemandCard(QFrame):
    """The card that charts demand against the announced supply."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("kind", "card")
        self.chart = Chart("Demand and announced supply")
        self.chart.give_way()
        self._demand_key = label("", "waiting", theme.SMALL)
        self._supply_key = label("▬ supply", "muted", theme.SMALL)
        keys = row(self._demand_key, self._supply_key, STRETCH)
        layout = column(heading("Demand and announced supply"), keys, self.chart, gap=2)
        layout.setContentsMargins(14, 12, 4, 6)
        layout.setStretchFactor(self.chart, 1)
        self.setLayout(layout)
        self._shown: Sequence[Announcement] = ()

    def curves(self, auction: Auction) -> Sequence[Auction]:
        """The demand, or the least and then the most that it can be."""
        return (auction,)

    def band(self, auction: Auction, announcement: Announcement) -> tuple[int, int] | None:
        return supply_band(auction, announcement)

    def show_announcements(self, auction: Auction, announcements: Sequence[Announcement]) -> None:
        if announcements == self._shown:
            return
        self._shown = announcements
        current, curves = announcements[-1].round, self.curves(auction)
        bands = [
            (each.round.cap_pence, band)
            for each in announcements
            if (band := self.band(auction, each))
        ]

        self._demand_key.setText("━ demand" if len(curves) == 1 else "━ least and most demand")
        self._supply_key.setVisible(bool(bands))

        def draw(canvas: Canvas) -> None:
            margin_kw = max(auction.excess_rounding_kw, auction.target_kw // 100)
            left = max(0, curves[0].volume_at_cap_kw - margin_kw / 2) / KW_IN_GW
            most_kw = max(
                [curves[-1].volume_at_zero_kw + margin_kw, *(band[1] for _, band in bands)]
            )
            right = (most_kw + margin_kw / 2) / KW_IN_GW
            canvas.axes((left, right), (0, auction.price_cap_pence / 100))
            cap, floor = current.cap_pence / 100, current.floor_pence / 100
            canvas.area((left, right), (cap, cap), floor, "accent", 0.16)
            threshold = auction.price_taker_threshold_pence / 100
            canvas.line((left, right), (threshold, threshold), "faint", 1, dashed=True)
            # On whichever side of the demand curve has more room.
            crossing = demand_kw(auction, auction.price_taker_threshold_pence) / KW_IN_GW
            edge, anchor = (left, (0, 0)) if 2 * crossing > left + right else (right, (1, 1))
            canvas.text(edge, threshold, "Price Taker Threshold", "muted", anchor)
            for curve in curves:
                draw_demand(canvas, curve, left, 0)
            for price_pence, band in bands:
                canvas.line([kw / KW_IN_GW for kw in band], [price_pence / 100] * 2, "faint", 6)

        said = [
            f"At {pounds(price_pence)}, supply was from {megawatts(least)} to {megawatts(most)}."
            for price_pence, (least, most) in bands[-1:]
        ]
        self.chart.show_drawing(draw, " ".join(said) or "No supply has been announced yet.")
