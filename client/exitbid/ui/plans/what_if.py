"""“What if it clears at £X”: a slider, and what would be won at its price."""

from collections.abc import Callable
from functools import cache

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QSlider, QWidget

from exitbid.bidding.local_state import PlanSnapshot
from exitbid.common.mode import Mode
from exitbid.common.report import Value
from exitbid.planning.what_if import BELOW_LIMIT, LEAVES, MARGINAL, WINS, WhatIf, what_if
from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import (
    STRETCH,
    FigureField,
    Headline,
    button,
    card,
    column,
    heading,
    label,
    row,
    set_or_hide,
    set_tone,
)
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportTable
from exitbid_engine.amounts import megawatts, parse_price, pounds, price_text
from exitbid_engine.gb.auction import Auction
from exitbid_engine.problems import Problem, Refusal

_STEP_PENCE = 50
_TONES: dict[Value, str] = {WINS: "good", MARGINAL: "draft", BELOW_LIMIT: "bad", LEAVES: "muted"}


class WhatIfView(QWidget):
    """A slider for the clearing price, and what each CMU would win at it."""

    def __init__(self, shell: Shell, auction: Auction, company: str) -> None:
        super().__init__()
        self._shell, self._auction, self._company = shell, auction, company
        self._bids: Callable[[], PlanSnapshot] | None = None
        self.found: WhatIf | None = None
        self.price = FigureField("Clearing price in pounds per kW per year", 84)
        self.price.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setAccessibleName("Clearing price, in steps of 50 pence")
        self._ceiling = label("", "muted")
        self.problem = label(wrap=True)
        self._headlines = [Headline(theme.LARGE) for _ in range(4)]
        self.table = ReportTable("What each CMU would win")
        self.table.source.tone_of = lambda values, column: (
            _TONES[values[2]] if column == 2 else None
        )
        self.agreements = button("Payments and penalties…", self._open_agreements)

        asked = row(
            *(heading("What if it clears at £"), self.price, label("per kW per year", "muted"), 12),
            *(label("£0", "muted"), self.slider, self._ceiling),
        )
        asked.setStretchFactor(self.slider, 1)
        totals = row(*self._headlines, STRETCH, self.agreements, gap=48)
        layout = column(card(asked, self.problem, totals, margin=12), card(self.table, margin=2))
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.setFocusProxy(self.price)
        self.slider.valueChanged.connect(self._slid)
        self.price.textChanged.connect(self._refresh)
        self.set_ceiling(auction.price_cap_pence)
        self.set_price(auction.net_cone_pence)

    def set_ceiling(self, ceiling_pence: int) -> None:
        """The highest price at which the auction can still clear."""
        self._ceiling_pence = ceiling_pence
        self._ceiling.setText(pounds(ceiling_pence))
        self.slider.setMaximum(-(-ceiling_pence // _STEP_PENCE))

    def set_price(self, price_pence: int) -> None:
        self.price.setText(price_text(price_pence))

    def show_bids(self, bids: Callable[[], PlanSnapshot]) -> None:
        """`bids` is called only while this is in view, and may raise `Refusal`."""
        self._bids = cache(bids)
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _slid(self, steps: int) -> None:
        self.set_price(min(steps * _STEP_PENCE, self._ceiling_pence))

    def _typed_price(self) -> int:
        set_tone(self.price, "bad")
        price_pence, cap_pence = parse_price(self.price.text()), self._ceiling_pence
        if price_pence > cap_pence:
            message = f"It cannot clear above {pounds(cap_pence)}."
            raise Refusal(Problem("above-price-cap", message))
        set_tone(self.price, "plain")
        with QSignalBlocker(self.slider):
            self.slider.setValue(-(-price_pence // _STEP_PENCE))
        return price_pence

    def _refresh(self) -> None:
        if not (self._bids and self.isVisible()):
            return
        try:
            price_pence, plan = self._typed_price(), self._bids()
        except Refusal as refusal:
            self.found = None
            set_or_hide(self.problem, str(refusal), "bad")
        else:
            self.found = what_if(self._auction, plan, price_pence)
            self.problem.hide()
            self._show(self.found, len(plan.cmus))
        for part in (self.table, *self._headlines):
            part.setVisible(self.found is not None)
        self.agreements.setEnabled(bool(self.found and self.found.awards))

    def _show(self, found: WhatIf, cmu_count: int) -> None:
        count, capacity, annual, whole = self._headlines
        count.set(
            "CMUs that win", f"{len(found.awards):,} of {cmu_count:,}", "with any at the margin"
        )
        capacity.set("Capacity", megawatts(found.capacity_kw), "de-rated")
        annual.set("In the first year", pounds(found.annual_pence), "before indexation")
        whole.set("Over their terms", pounds(found.whole_term_pence), "before indexation")
        # The table holds still while the slider moves.
        scrolled = self.table.verticalScrollBar().value()
        widths = [self.table.columnWidth(place) for place in range(len(found.report.header) - 1)]
        self.table.show_report(found.report)
        for place, width in enumerate(widths):
            self.table.setColumnWidth(place, max(width, self.table.columnWidth(place)))
        self.table.verticalScrollBar().setValue(scrolled)

    def _open_agreements(self) -> None:
        if found := self.found:
            # These are supposed, so even in a live auction they are marked as a plan's.
            awards, price_pence = found.awards, found.price_pence
            self._shell.navigator.open_awards(
                self._shell, self._auction, awards, price_pence, Mode.PLAN, self._company
            )
