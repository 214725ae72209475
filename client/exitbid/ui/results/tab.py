"""The Results tab: the price, my agreements, and why each CMU won or lost."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLabel, QStackedWidget

from exitbid.bidding.meaning import counted
from exitbid.bidding.outcomes import METHOD_NAMES, is_void, outcomes
from exitbid.bidding.reports import Value, results_report
from exitbid.ui.tables import ReportTable
from exitbid.ui.widgets import (
    Headline,
    action_button,
    card,
    column,
    empty_state,
    frame,
    hint,
    panel,
    row,
)
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.gb.state import Phase
from exitbid_host.protocol import BidderView, GroupResult, Standing

_STANDINGS = {
    Standing.PROVISIONAL: "These results are provisional.",
    Standing.FINAL: "These results are final.",
}


class ResultsTab(QStackedWidget):
    def __init__(self, export: QAction, agreements: QAction | None = None) -> None:
        super().__init__()
        self.price, self.awarded, self.mine, self.income = (Headline() for _ in range(4))
        self.note = hint()
        self.table = ReportTable("Results by CMU")
        self.table.source.tone_of = _tone
        self.tools = row(self.note, action_button(export), gap=8)
        self._agreements = agreements
        if agreements:
            self.tools.addWidget(action_button(agreements))
        self.tools.setStretchFactor(self.note, 1)
        self.tools.setContentsMargins(9, 8, 9, 2)
        figures = row(self.price, self.awarded, self.mine, self.income, gap=20, margin=18)
        self._waiting = empty_state("No results yet", "")
        self._result = panel(
            column(frame("card", figures), card(self.tools, self.table, gap=0, margin=2))
        )
        self.addWidget(self._waiting)
        self.addWidget(self._result)
        self.setFocusProxy(self.table)

    def show_view(self, view: BidderView) -> None:
        self.setCurrentWidget(self._result if view.result else self._waiting)
        if view.result:
            self._show_figures(view, view.result)
            self.table.show_report(results_report(view))
            return
        self._waiting.findChildren(QLabel)[-1].setText(
            "Bidding has ended. The auctioneer will publish the results here."
            if view.clock.phase is Phase.ENDED
            else "They come when a round closes with no more capacity left than is wanted."
        )

    def _show_figures(self, view: BidderView, result: GroupResult) -> None:
        clearing = None if is_void(result) else result.clearing
        won = [each for each in outcomes(view) if each.award]
        if self._agreements:
            self._agreements.setEnabled(bool(won))
        if clearing:
            how = f"per kW per year, in round {clearing.round_number}"
            self.price.set("Clearing price", pounds(clearing.price_pence), how)
            by = f"decided by {METHOD_NAMES[clearing.method]}"
            self.awarded.set("Awarded to all bidders", megawatts(clearing.capacity_kw), by)
        else:
            state = result.standing.capitalize() if is_void(result) else "Did not clear"
            self.price.set("The auction", state, "nobody gets an agreement", "bad")
            self.awarded.set("Awarded to all bidders", megawatts(0))
        self.mine.set(
            "Your agreements",
            megawatts(sum(each.award.capacity_kw for each in won if each.award)),
            f"{len(won):,} of {counted(len(view.cmus), 'CMU')}",
        )
        income = pounds(sum(each.annual_pence for each in won))
        self.income.set("They pay", income, "in the first year, before indexation")
        self.note.setText(_STANDINGS.get(result.standing) or f"The reason given: {result.reason}")


def _tone(values: tuple[Value, ...], column: int) -> str | None:
    has_won = values[2] is not None
    return ("good" if has_won else "muted") if column == 1 else None
