"""The Agreements screen: topics at the side, the agreement in hand above, and a page for each."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStackedWidget, QWidget

from exitbid.common.mode import Mode
from exitbid.common.text import named
from exitbid.company.agreements import recorded_in
from exitbid.company.model import CompanyAuction
from exitbid.files.agreements.book import Holding
from exitbid.files.agreements.exports import write_samples
from exitbid.files.agreements.results import agreement_of, start_of
from exitbid.ui.agreements.calendar import CalendarPage
from exitbid.ui.agreements.company_dialog import choose_company
from exitbid.ui.agreements.design2013 import CommissioningPage, PortfolioPage, SpotTestsPage
from exitbid.ui.agreements.fields import YEAR, Typed
from exitbid.ui.agreements.form_dialog import FormDialog
from exitbid.ui.agreements.holdings import HoldingsPage
from exitbid.ui.agreements.ireland import IrelandPage
from exitbid.ui.agreements.opening import SUPPOSED, Opening, last_price, supposed_awards
from exitbid.ui.agreements.page import Page, holding_text
from exitbid.ui.agreements.payments import PaymentsPage, SummaryPage
from exitbid.ui.agreements.penalties import DeliveryPage, FailurePage, TerminationPage
from exitbid.ui.agreements.records import Records
from exitbid.ui.agreements.suppliers import SuppliersPage
from exitbid.ui.agreements.transfers import TransfersPage
from exitbid.ui.kit import theme
from exitbid.ui.kit.screen import Menus, Screen
from exitbid.ui.kit.widgets import (
    FigureField,
    OneLine,
    action,
    action_button,
    button,
    card,
    choice,
    column,
    heading,
    hint,
    panel,
    row,
    set_tone,
)
from exitbid.ui.shell import Shell
from exitbid_engine.agreements.design2013.parameters import LABEL
from exitbid_engine.amounts import parse_price, pounds, price_text
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.results import Award
from exitbid_engine.problems import Problem, Refusal

TOPICS: dict[str, tuple[type[Page], ...]] = {
    "Before the auction": (CalendarPage,),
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

    def __init__(self, shell: Shell, main: Shell) -> None:
        super().__init__()
        self._shell = shell
        self.records = Records(shell, main)
        self._pages: dict[type[Page], Page] = {}
        self._kinds: list[type[Page] | None] = []
        self._company = action(self, "Choose a &company…", self._choose_company)
        self._retry = action(self, "Try saving &again", self.records.saver.save)
        self._export = action(self, "&Export these figures…", lambda: self.page.export(), "Ctrl+E")
        self._samples = action(self, "Copy the sa&mple files…", self._copy_samples)
        self.topics = self._topic_list()
        self.chooser = choice("Agreement")
        self.chooser.setMinimumContentsLength(58)
        self.chooser.activated.connect(self.records.choose)
        self._sample = button("Try a sample agreement", self.records.take_sample)
        self._state = OneLine("", "muted")
        self._state.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._supposing: CompanyAuction | None = None
        self.price = FigureField("Supposed clearing price, £/kW/year", 80)
        self.price.textEdited.connect(lambda: self._suppose())
        self._price_note = OneLine("", "muted")
        supposing = row(heading("If every CMU wins at £"), self.price, self._price_note, gap=6)
        supposing.setStretchFactor(self._price_note, 1)
        self._price_bar = panel(supposing)
        self._stack = QStackedWidget()
        self._lay_out()
        self.records.changed.connect(self._show_records)
        self.records.saver.changed.connect(self._show_state)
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

    def open_company(self, opening: Opening, *, keeps_passing: bool = False) -> None:
        """On its auction, if it names one: what was won there, or else what winning would pay."""
        records, entered = self.records, opening.entered
        records.belong_to(opening.company, keeps_passing=keeps_passing)
        self._supposing = None
        records.take(opening.results)
        self._shell.refresh_menus()
        if entered is None:
            return
        name = entered.auction.name
        if start := start_of(entered.auction):
            records.auction = name, start
        won = [each for each in opening.results if each.agreement.terms.auction == name]
        if won := recorded_in(records.book, entered) or won:
            records.choose(records.book.place_of(won[0]))
        elif entered.cmus and entered.auction.delivery_year and not opening.is_over:
            self._start_supposing(entered)
        self.go_to(PaymentsPage if won or self._supposing else HoldingsPage)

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
        company = self.records.company
        return f"Agreements – {company.name}" if company else "Agreements"

    def menus(self) -> Menus:
        return {"&File": [self._company, None, self._export, self._samples]}

    def reason_to_stay(self) -> str | None:
        return _UNSAVED if self.records.is_unsaved else None

    def leave(self) -> None:
        self.records.saver.finish()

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
        keeping = action_button(self._retry), action_button(self._company, "link")
        top = row(self.chooser, self._sample, self._state, *keeping)
        top.setStretchFactor(self._state, 1)
        main = column(top, self._price_bar, self._stack)
        main.setStretchFactor(self._stack, 1)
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
        is_supposed = records.holding is not None and records.holding.origin == SUPPOSED
        is_about_them = self.page.about_one or isinstance(self.page, HoldingsPage)
        self._price_bar.setVisible(bool(self._supposing) and is_supposed and is_about_them)
        self._show_state()

    def _show_state(self) -> None:
        records, tone = self.records, "muted"
        if records.company is None:
            text, tone = "For practice: not saved", "draft" if records.is_unsaved else tone
        elif records.saver.problem:
            text, tone = f"Not saved. {records.saver.problem}", "bad"
        elif records.unfinished:
            text = "Saved, except a setting under Payments"
        else:
            text = f"{records.company.name}: {'saved' if records.saver.is_saved else 'saving…'}"
        self._state.setText(text)
        set_tone(self._state, tone)
        self._retry.setVisible(bool(records.saver.problem))

    def _choose_company(self) -> None:
        def chosen(opening: Opening) -> None:
            now = self.records.company
            if now is None or now.key != opening.company.key:
                self.open_company(opening, keeps_passing=now is None)

        choose_company(self._shell, chosen)

    def _start_supposing(self, entered: CompanyAuction) -> None:
        self._supposing, (price_pence, name) = entered, last_price(entered.auction)
        self.price.setText(price_text(min(price_pence, entered.auction.price_cap_pence)))
        self._suppose(f", as in the {name}")

    def _suppose(self, source: str = "") -> None:
        entered, company = self._supposing, self.records.company
        if entered is None or company is None:
            return
        try:
            price_pence = parse_price(self.price.text())
            if price_pence > entered.auction.price_cap_pence:
                message = f"The Price Cap is {pounds(entered.auction.price_cap_pence)}."
                raise Refusal(Problem("above-cap", message))
        except Refusal as refusal:
            self._price_note.setText(f"{refusal} The figures below are for the last price.")
            set_tone(self._price_note, "bad")
            return
        left_out = f" Left out: {named(entered.left_out)}." if entered.left_out else ""
        self._price_note.setText(f"per kW per year{source}. There is no result yet.{left_out}")
        set_tone(self._price_note, "muted")
        chosen, awards = self.records.chosen, supposed_awards(entered)
        won = (agreement_of(entered.auction, each, price_pence, company.name) for each in awards)
        self.records.take([Holding(agreement, SUPPOSED) for agreement in won])
        if not source:
            self.records.choose(chosen)

    def _copy_samples(self) -> None:
        self.page.write("Agreement samples", write_samples, "Zip archive (*.zip)")


class _YearDialog(FormDialog[int]):
    def __init__(self, parent: QWidget, auction: str, done: Callable[[int], object]) -> None:
        super().__init__(parent, "Which Delivery Year?", done)
        self.year = Typed("First Delivery Year", YEAR)
        self.ask(hint(f"{auction} does not say when its agreements start."), self.year)

    def read(self) -> int:
        return self.year.value()
