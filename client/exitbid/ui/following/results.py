"""The Results tab: the Clearing Round and price as the user enters them, and what to expect."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from exitbid.bidding.bid_table import cell_text, typed_price
from exitbid.common.mode import Mode
from exitbid.common.report import Value
from exitbid.common.text import counted
from exitbid.following.follower import Follower
from exitbid.following.record import Ending
from exitbid.following.results import Expected, ExpectedOutcome, ending_text, expect, results_report
from exitbid.ui.kit import theme
from exitbid.ui.kit.widgets import (
    STRETCH,
    Commentary,
    FigureField,
    Headline,
    button,
    card,
    choice,
    column,
    empty_state,
    heading,
    label,
    row,
    set_or_hide,
)
from exitbid.ui.setup.timetable_form import offer
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportTable, export
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.gb.results import Award
from exitbid_engine.problems import Refusal

_NOT_CLEARED = 0
_TONES: dict[Value, str] = {ExpectedOutcome.WINS: "good", ExpectedOutcome.LOSES: "muted"}
_WAITING = (
    "When the official site names the Clearing Round, enter it here: that stops the clock. "
    "The price follows later in the day, so you can leave it blank until then."
)
_BASIS = "Worked out from your ticks. The operator’s own results are the ones that count."


class FollowedResultsTab(QWidget):
    """The tab that takes the Clearing Round and price, and shows what each CMU can expect."""

    def __init__(self, shell: Shell, follower: Follower) -> None:
        super().__init__()
        self._shell, self._follower = shell, follower
        self.expected: list[Expected] = []
        self._offered: object = None
        self.round = choice("Clearing Round")
        self.round.setMinimumContentsLength(24)
        self.price = FigureField("Clearing price in pounds per kW per year", 84)
        self.problem, self.explanation = label("", "bad", wrap=True), Commentary()
        self.take_back = button("Take back", partial(follower.end, None))
        self.headlines = [Headline(theme.LARGE) for _ in range(4)]
        self.table = ReportTable("Expected results")
        self.table.source.tone_of = lambda values, column: (
            _TONES.get(values[2], "draft") if column == 2 else None
        )
        self.ties = [
            button("It won its tie", partial(self._settle, True)),
            button("It lost its tie", partial(self._settle, False)),
        ]
        self.agreements = button("Payments and penalties…", self._open_agreements)
        self._lay_out()
        self.price.returnPressed.connect(self._enter)
        self.table.selectionModel().currentChanged.connect(self._show_current)

    @property
    def awards(self) -> list[Award]:
        return [each.award for each in self.expected if each.award]

    def show_ending(self) -> None:
        follower, ending = self._follower, self._follower.record.ending
        self._offer_rounds(ending)
        self.take_back.setVisible(ending is not None)
        self._found.setVisible(ending is not None)
        self._empty.setVisible(ending is None)
        self.expected = [expect(item, ending) for item in follower.items()] if ending else []
        if ending:
            self._show_totals(ending)
            self.table.show_report(results_report(self.expected, ending.price_pence))
            if not self.table.currentIndex().isValid():
                self.table.selectRow(0)
            self._show_current()

    def _lay_out(self) -> None:
        asked = row(
            *(heading("It cleared in"), self.round, label("at £"), self.price),
            *(label("per kW per year", "muted"), button("Show my results", self._enter, "primary")),
            *(STRETCH, self.take_back),
        )
        save = button("Export…", lambda: export(self._shell, self.table.source.report))
        beneath = row(self.explanation, *self.ties)
        beneath.setStretchFactor(self.explanation, 1)
        totals = row(row(*self.headlines, gap=40), STRETCH, save, self.agreements)
        self._found = card(totals, self.table, beneath, gap=6, margin=12)
        self._empty = empty_state("No results yet", _WAITING)
        layout = column(card(asked, self.problem, margin=10), self._empty, self._found)
        for part in (self._empty, self._found):
            layout.setStretchFactor(part, 1)
        self.setLayout(layout)
        self.setFocusProxy(self.price)
        self.problem.hide()

    def _offer_rounds(self, ending: Ending | None) -> None:
        """The likeliest is the last round before which an excess was announced."""
        likeliest = max(self._follower.record.excess_kw, default=1)
        if self._offered == (ending, likeliest):
            return
        self._offered = (ending, likeliest)
        options = [
            (f"Round {r.number}: {pounds(r.cap_pence)} to {pounds(r.floor_pence)}", r.number)
            for r in self._follower.auction.rounds
        ]
        if ending:
            likeliest = ending.round_number if ending.cleared else _NOT_CLEARED
        offer(self.round, [*options, ("No round: it did not clear", _NOT_CLEARED)], likeliest)
        self.price.setText(cell_text(ending.price_pence if ending else None))

    def _enter(self) -> None:
        follower, number = self._follower, self.round.currentData()
        try:
            if number == _NOT_CLEARED:
                ending = Ending(follower.auction.round_count, cleared=False)
            else:
                ending = Ending(number, typed_price(self.price.text()))
            # The same result again must not wipe the ties that have been noted.
            if ending != (follower.record.ending and replace(follower.record.ending, ties_won={})):
                follower.end(ending)
        except Refusal as refusal:
            set_or_hide(self.problem, str(refusal))
        else:
            self.problem.hide()

    def _show_totals(self, ending: Ending) -> None:
        awards, price_pence = self.awards, ending.price_pence
        unknown = sum(each.verdict not in _TONES for each in self.expected)
        note = f"without {counted(unknown, 'CMU')} in doubt" if unknown else ""
        result, count, capacity, annual = self.headlines
        result.set("As you entered it", ending_text(ending), "not checked with the official site")
        count.set("Agreements expected", f"{len(awards):,} of {len(self.expected):,}", note)
        capacity.set("Capacity", megawatts(sum(each.capacity_kw for each in awards)), "de-rated")
        if price_pence is None:
            annual.set("In the first year", "—", "enter the price" if ending.cleared else "")
        else:
            total = pounds(sum(award.annual_pence(price_pence) for award in awards))
            annual.set("In the first year", total, "before indexation")
        self.agreements.setEnabled(bool(awards) and price_pence is not None)

    def _current(self) -> Expected | None:
        index = self.table.currentIndex()
        cmu_id = self.table.row_at(index.row())[0] if index.isValid() else None
        return next((each for each in self.expected if each.cmu.cmu_id == cmu_id), None)

    def _show_current(self) -> None:
        current = self._current()
        about = f"{current.cmu.cmu_id}: {current.why}\n" if current else ""
        self.explanation.show_text(about + _BASIS, "muted")
        for each in self.ties:
            each.setVisible(current is not None and current.has_tie)

    def _settle(self, is_won: bool) -> None:
        if current := self._current():
            self._follower.settle_tie(current.cmu.cmu_id, is_won)

    def _open_agreements(self) -> None:
        record = self._follower.record
        assert record.ending
        price_pence = record.ending.price_pence or 0
        self._shell.navigator.open_awards(
            self._shell, record.auction, self.awards, price_pence, Mode.FOLLOWING, record.company
        )
