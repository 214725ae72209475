"""The Agreements screen: topics at the side, the agreement in hand above, and a page for each."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStackedWidget, QWidget

from exitbid.common.mode import Mode
from exitbid.files.agreements.book import Book, Holding
from exitbid.files.agreements.exports import write_samples
from exitbid.files.agreements.results import agreement_of, start_of
from exitbid.ui.agreements.calendar import CalendarPage
from exitbid.ui.agreements.cmus import CmusPage
from exitbid.ui.agreements.design2013 import CommissioningPage, PortfolioPage, SpotTestsPage
from exitbid.ui.agreements.fields import YEAR, Typed
from exitbid.ui.agreements.form_dialog import FormDialog
from exitbid.ui.agreements.holdings import HoldingsPage
from exitbid.ui.agreements.ireland import IrelandPage
from exitbid.ui.agreements.page import Page, holding_text
from exitbid.ui.agreements.payments import PaymentsPage, SummaryPage
from exitbid.ui.agreements.penalties import DeliveryPage, FailurePage, TerminationPage
from exitbid.ui.agreements.records import Records
from exitbid.ui.agreements.suppliers import SuppliersPage
from exitbid.ui.agreements.transfers import TransfersPage
from exitbid.ui.kit import theme
from exitbid.ui.kit.screen import Menus, Screen
from exitbid.ui.kit.widgets import (
    STRETCH,
    action,
    action_button,
    button,
    card,
    choice,
    column,
    hint,
    label,
    row,
)
from exitbid.ui.shell import Shell
from exitbid_engine.agreements.design2013.parameters import LABEL
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.results import Award

TOPICS: dict[str, tuple[type[Page], ...]] = {
    "Before the auction": (CmusPage, CalendarPage),
    "What it pays": (HoldingsPage, PaymentsPage, SummaryPage),
    "What failing costs": (FailurePage, DeliveryPage, TerminationPage),
    "Trading": (TransfersPage, IrelandPage),
    LABEL: (PortfolioPage, CommissioningPage, SpotTestsPage, SuppliersPage),
}
_TOPICS_WIDTH = 226
_UNSAVED = "What you have recorded in the Agreements window is not saved, and will be lost."
_LISTS = """
QListWidget::item { padding: 5px 8px; border-radius: 6px; }
QListWidget::item:selected { color: palette(text); background: palette(highlight); }
QListWidget::item:focus { border: 1px solid palette(link); padding: 4px 7px; }
"""


class AgreementsScreen(Screen):
    """The screen that lists the topics, and shows the chosen one's page."""

    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        self.records = Records(shell)
        self._pages: dict[type[Page], Page] = {}
        self._kinds: list[type[Page] | None] = []
        self._open = action(self, "&Open saved", self.records.open, QKeySequence.StandardKey.Open)
        self._save = action(self, "&Save", self.records.save, QKeySequence.StandardKey.Save)
        self._export = action(self, "&Export these figures…", lambda: self.page.export(), "Ctrl+E")
        self._samples = action(self, "Copy the sa&mple files…", self._copy_samples)
        self.topics = self._topic_list()
        self.chooser = choice("Agreement")
        self.chooser.setMinimumContentsLength(58)
        self.chooser.activated.connect(self.records.choose)
        self._sample = button("Try a sample agreement", self.records.take_sample)
        self._state = label("", "muted")
        self._stack = QStackedWidget()
        self._lay_out()
        self.records.changed.connect(self._show_records)
        self.topics.currentRowChanged.connect(self._show_page)
        self.go_to(HoldingsPage)
        self.setFocusProxy(self.topics)

    @property
    def page(self) -> Page:
        page = self._stack.currentWidget()
        assert isinstance(page, Page)
        return page

    def go_to(self, kind: type[Page]) -> None:
        self.topics.setCurrentRow(self._kinds.index(kind))

    def take_awards(
        self, auction: Auction, awards: Sequence[Award], price_pence: int, mode: Mode, company: str
    ) -> None:
        def take(year: int | None) -> None:
            won = (agreement_of(auction, each, price_pence, company, year) for each in awards)
            if start := start_of(auction):
                self.records.auction = auction.name, start
            self.records.take([Holding(agreement, mode.word) for agreement in won])
            self.go_to(PaymentsPage if awards else HoldingsPage)
            self.topics.setFocus()

        if awards and not auction.delivery_year:
            _YearDialog(self, auction.name, take)
        else:
            take(None)

    def window_title(self) -> str:
        return "Agreements"

    def menus(self) -> Menus:
        return {"&File": [self._open, self._save, None, self._export, self._samples]}

    def reason_to_stay(self) -> str | None:
        return _UNSAVED if self.records.is_unsaved else None

    def is_settled(self) -> bool:
        return not (self.page.is_busy or self.page.figures.chart.is_loading)

    def _topic_list(self) -> QListWidget:
        topics = QListWidget()
        topics.setAccessibleName("Topics")
        topics.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for group, kinds in TOPICS.items():
            item = QListWidgetItem(group, topics)
            item.setFlags(Qt.ItemFlag.NoItemFlags)
            item.setFont(theme.font(theme.SMALL, bold=True))
            item.setTextAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)
            item.setSizeHint(QSize(0, self.fontMetrics().height() * (5 if self._kinds else 4) // 2))
            topics.addItems([kind.title for kind in kinds])
            self._kinds += [None, *kinds]
        return topics

    def _lay_out(self) -> None:
        self.setStyleSheet(_LISTS)
        side = card(self.topics, margin=6)
        side.setFixedWidth(_TOPICS_WIDTH)
        keeping = self._state, action_button(self._open), action_button(self._save)
        main = column(row(self.chooser, self._sample, STRETCH, *keeping), self._stack)
        self.setLayout(row(side, main, gap=14, margin=12))

    def _show_page(self, place: int) -> None:
        if kind := self._kinds[place]:
            if kind not in self._pages:
                self._pages[kind] = kind(self.records)
                self._stack.addWidget(self._pages[kind])
            self._stack.setCurrentWidget(self._pages[kind])
            self._show_records()

    def _show_records(self) -> None:
        records = self.records
        self.chooser.clear()
        self.chooser.addItems([holding_text(each) for each in records.book.holdings])
        self.chooser.setCurrentIndex(records.chosen)
        self.chooser.setVisible(self.page.about_one and bool(records.book.holdings))
        self._sample.setVisible(self.page.about_one and not records.book.holdings)
        self._open.setEnabled(not records.is_opened)
        is_empty = records.book == Book()
        saved = "Saved, except a setting under Payments" if records.unfinished else "Saved"
        self._state.setText(saved if records.is_saved else "" if is_empty else "Not saved")

    def _copy_samples(self) -> None:
        self.page.write("Agreement samples", write_samples, "Zip archive (*.zip)")


class _YearDialog(FormDialog[int]):
    def __init__(self, parent: QWidget, auction: str, done: Callable[[int], object]) -> None:
        super().__init__(parent, "Which Delivery Year?", done)
        self.year = Typed("First Delivery Year", YEAR)
        self.ask(hint(f"{auction} does not say when its agreements start."), self.year)

    def read(self) -> int:
        return self.year.value()
