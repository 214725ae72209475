"""The desk's Results tab: the price, and every agreement."""

from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QStackedWidget

from exitbid.common.report import Report
from exitbid.ui.desk.parts import table_card
from exitbid.ui.desk.session import DeskSession
from exitbid.ui.formats.bundle import ResultSummary, is_over
from exitbid.ui.kit.widgets import Headline, button, column, empty_state, frame, hint, panel, row
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportTable, export
from exitbid_engine.amounts import megawatts
from exitbid_host.protocol.desk_messages import Overview
from exitbid_host.protocol.messages import GroupResult


class DeskResults(QStackedWidget):
    """The desk's tab that shows the price and every agreement."""

    def __init__(
        self, shell: Shell, session: DeskSession, describe: Callable[[Any, str], ResultSummary]
    ) -> None:
        """`describe` is given the overview and the result's standing."""
        super().__init__()
        self._describe = describe
        self.standing, self.price, self.awarded = Headline(), Headline(), Headline()
        self.note, self.table = hint(), ReportTable("Agreements")
        self.note.setMinimumWidth(900)
        self.save = button("Export…", lambda: export(shell, self.table.source.report))
        figures = frame("card", row(self.standing, self.price, self.awarded, gap=20, margin=18))
        waiting = "The result shows here when bidding ends, before bidders are told."
        self.addWidget(empty_state("No results yet", waiting))
        self.addWidget(panel(column(figures, table_card((self.note, None, self.save), self.table))))
        self.setFocusProxy(self.table)
        session.changed.add(self._show)

    def _show(self, overview: Overview) -> None:
        self.setCurrentIndex(is_over(overview))
        if not is_over(overview):
            return
        result = overview.public.result
        standing = result.standing.capitalize() if result else "Not published"
        void = result is not None and result.is_void
        told = "bidders have been told" if result else "bidders have not been told"
        self.standing.set("The result", standing, told, "bad" if void else "plain")
        if overview.clearing and not void:
            outcome = self._describe(overview, standing)
        else:
            cause, why = _no_award(result)
            nothing = Report("Agreements", (), [])
            outcome = ResultSummary("None", cause, 0, "nobody gets an agreement", why, nothing)
        self.price.set("Clearing price", outcome.price, outcome.price_note)
        self.awarded.set("Awarded", megawatts(outcome.capacity_kw), outcome.capacity_note)
        self.note.setText(outcome.summary)
        self.table.show_report(outcome.report)
        if outcome.is_wide:
            # An export needs the standing in every row. Here the headline says it.
            self.table.hideColumn(len(outcome.report.header) - 1)
            self.table.squeeze_last_column()
        self.save.setEnabled(bool(outcome.report.rows))


def _no_award(result: GroupResult[Any, Any] | None) -> tuple[str, str]:
    """In brief and in full. The server gives its reason only with the published result."""
    if result is None:
        return "no price was set", "No agreements."
    if result.is_void:
        return "", f"The reason given: {result.reason}"
    if result.is_postponed:
        return "the auction is postponed", result.reason
    return "the auction did not clear", "No agreements."
