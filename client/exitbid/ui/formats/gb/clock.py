"""The card that answers: how long have I got, and where does the auction stand?"""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from exitbid.bidding.estimate import marked
from exitbid.common.text import counted
from exitbid.formats.gb.bid_text import excess_text, round_capacity_text
from exitbid.formats.gb.outlook import Outlook
from exitbid.formats.registry import gb_presenter_of
from exitbid.ui.auction.countdown import Countdown
from exitbid.ui.auction.pages import ClockFace
from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import Headline, column, row, tip
from exitbid_engine.amounts import megawatts, pounds, price_text
from exitbid_engine.clock import Clock, Phase
from exitbid_engine.gb.announcements import Announcement
from exitbid_engine.gb.auction import Auction, Round
from exitbid_host.protocol.desk_messages import Overview
from exitbid_host.protocol.messages import BidderView

_GAP = 4
_NAMED_AT_MOST = 12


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
        outlook = gb_presenter_of(view.auction).confirmed_outlook(view)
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


class Ladder(QWidget):
    """A row of all the rounds, which marks the current one and those where my bids take effect."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Rounds")
        self.setFixedHeight(self.fontMetrics().height() + 8)
        self._rounds: Sequence[Round] = ()
        self.noun = "Round"
        self._current = 1
        self._is_lit = False
        self._marks: Mapping[int, Sequence[str]] = {}

    def show_rounds(
        self,
        rounds: Sequence[Round],
        current: int,
        marks: Mapping[int, Sequence[str]],
        is_lit: bool,
    ) -> None:
        """`is_lit` is false in a recess, when the current round is still to come."""
        self._rounds, self._current, self._marks, self._is_lit = rounds, current, marks, is_lit
        marked = ", ".join(map(str, sorted(marks))) or "none"
        self.setAccessibleDescription(f"{self.noun}s in which your bids take effect: {marked}")
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for each in self._rounds:
                self._paint_round(painter, each)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self._rounds:
            number = event.x() * len(self._rounds) // self.width() + 1
            named = ", ".join(self._marks.get(number, ())[:_NAMED_AT_MOST])
            text = f"{self.noun} {number}" + (
                f". Your bids take effect for {named}" if named else ""
            )
            QToolTip.showText(event.globalPos(), tip(text), self)
            return True
        return super().event(event)

    def _paint_round(self, painter: QPainter, each: Round) -> None:
        pitch = (self.width() + _GAP) / len(self._rounds)
        box = QRectF((each.number - 1) * pitch + 0.5, 0.5, pitch - _GAP - 1, self.height() - 1)
        is_current = each.number == self._current
        edge, fill, ink = "line", "card", theme.colour("muted")
        if each.number < self._current:
            fill = "line"
        elif is_current and self._is_lit:
            edge, fill, ink = "button", "button", QColor("white")
        elif is_current:
            edge, ink = "accent", theme.colour("accent")
        painter.setPen(theme.colour(edge))
        painter.setBrush(theme.colour(fill))
        painter.drawRoundedRect(box, 4, 4)

        painter.setFont(theme.font(theme.SMALL, bold=is_current))
        painter.setPen(ink)
        cap, floor = (price_text(p).removesuffix(".00") for p in (each.cap_pence, each.floor_pence))
        fits = (
            text
            for text in (f"{cap}–{floor}", cap)
            if painter.fontMetrics().horizontalAdvance(text) < box.width() - 16
        )
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, next(fits, ""))
        if each.number in self._marks:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.colour("marker"))
            inset = min(8, box.width() / 2)
            painter.drawEllipse(QPointF(box.right() - inset, box.center().y()), 3.5, 3.5)
