"""The Debrief tab of a shared rehearsal, which is the same at the desk and for each bidder."""

from collections.abc import Callable

from PySide6.QtWidgets import QFrame, QStackedWidget

from exitbid.common.report import Report
from exitbid.common.runner import Lane
from exitbid.rehearsal.team.debrief import bids_report, outages_report
from exitbid.ui.auction.receipts.table import WrappedTable
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import STRETCH, button, card, column, heading, hint, label, panel, row
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportTable, export
from exitbid.ui.worker import is_explained
from exitbid_host.protocol.messages import Debrief


class SharedDebriefTab(QStackedWidget):
    """Fetches the debrief as it is made, so make it once there is a result."""

    def __init__(self, shell: Shell, fetch: Callable[[], Debrief]) -> None:
        super().__init__()
        self._shell, self._fetch = shell, fetch
        self.outages, self.bids = WrappedTable("Outages"), ReportTable("Bids placed")
        self._state, self._again = hint(), button("Try again", self._load)
        self.addWidget(card(self._state, row(self._again, STRETCH), STRETCH))
        self._load()

    def _load(self) -> None:
        self._state.setText("Fetching the debrief…")
        self._again.hide()
        self._shell.worker.run(Lane.REQUEST, self._fetch, self._show, self._show_failure)

    def _show_failure(self, error: Exception) -> None:
        if not is_explained(error):
            raise error
        if is_alive(self):
            self._state.setText(f"The debrief needs the rehearsal’s server. {error}")
            self._again.show()

    def _show(self, debrief: Debrief) -> None:
        if not is_alive(self):
            return
        outages, bids = outages_report(debrief), bids_report(debrief)
        page = column()
        page.addWidget(self._card(self.outages, outages, "There was none."), 2 * bool(outages.rows))
        page.addWidget(self._card(self.bids, bids, "Nobody bid."), 3)
        self.setCurrentIndex(self.addWidget(panel(page)))
        self.setFocusProxy(self.bids)

    def _card(self, table: ReportTable, report: Report, if_empty: str) -> QFrame:
        if not report.rows:
            return card(heading(report.title), label(if_empty, "muted"), STRETCH)
        table.show_report(report)
        save = button("Export…", lambda: export(self._shell, report))
        save.setAccessibleName(f"Export: {report.title}")
        bar = row(heading(report.title), STRETCH, save)
        bar.setContentsMargins(12, 8, 9, 2)
        return card(bar, table, gap=0, margin=2)
