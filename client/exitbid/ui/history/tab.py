"""The History tab: accepted bids, announced rounds, and this desktop's attempts."""

from collections.abc import Callable

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QFrame

from exitbid.bidding.position import Position
from exitbid.bidding.reports import Report, attempts_report, history_report, rounds_report
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportTable, export
from exitbid.ui.widgets import OneLine, button, choice, column, row

_Record = tuple[Callable[[Position], Report], str, str]
"""Its report, what it is, and what to say while it is empty."""

_RECORDS: dict[str, _Record] = {
    "My Exit Bids and Duration Bid Amendments": (
        lambda position: history_report(position.view),
        "From the host’s receipts, the newest first.",
        "No bid has been confirmed yet. Draft one in the Bids tab, and send it.",
    ),
    "Round announcements": (
        lambda position: rounds_report(position.view),
        "All that bidders are told of the market. Times are London’s.",
        "",
    ),
    "This desktop’s attempts": (
        attempts_report,
        "Every send and every loss of contact, answered or not.",
        "Nothing has been sent from this desktop yet.",
    ),
}


class HistoryTab(QFrame):
    def __init__(self, shell: Shell, position: Position) -> None:
        super().__init__()
        self.setProperty("kind", "card")
        self._position = position
        self.record = choice("Which record", ((name, name) for name in _RECORDS))
        self.record.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.about = OneLine("", "muted")
        self.table = ReportTable("History")
        save = button("Export…", lambda: export(shell, self.table.source.report))
        self.tools = row(self.record, self.about, save)
        self.tools.setStretchFactor(self.about, 1)
        self.tools.setContentsMargins(9, 8, 9, 2)
        self.setLayout(column(self.tools, self.table, gap=0, margin=2))
        self.setFocusProxy(self.table)
        self.record.currentIndexChanged.connect(self.refresh)
        position.changed.add(self.refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self, _: object = None) -> None:
        if self.isVisible():
            build, about, empty = _RECORDS[self.record.currentText()]
            report = build(self._position)
            self.table.show_report(report)
            self.about.setText(about if report.rows else empty)
