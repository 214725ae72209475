"""The History tab: accepted bids, announced rounds, and this desktop's attempts."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QFrame

from exitbid.bidding.position import Position
from exitbid.common.report import Report, Value
from exitbid.formats.registry import presenter_of
from exitbid.formats.reports import attempts_report
from exitbid.ui.kit.widgets import OneLine, button, choice, column, row
from exitbid.ui.shell import Shell
from exitbid.ui.tables import ReportTable, export


class HistoryPage(NamedTuple):
    """One of the tables that the History tab offers, and what it says of it."""

    report: Callable[[Position], Report]
    about: str
    while_empty: str = ""
    receipt_column: int | None = None
    """Where each row has its receipt's number, if it has one."""


def receipts_page(while_empty: str) -> HistoryPage:
    """The bids that the server has confirmed, as the auction's format reports them."""
    return HistoryPage(
        lambda position: presenter_of(position.auction).history_report(position.view),
        "From the server’s receipts, the newest first.",
        while_empty,
        receipt_column=0,
    )


_ATTEMPTS = HistoryPage(
    attempts_report,
    "Every send and every loss of contact, answered or not.",
    "Nothing has been sent from this computer yet.",
)


class HistoryTab(QFrame):
    """The tab of accepted bids, announced rounds and this desktop's attempts."""

    def __init__(
        self, shell: Shell, position: Position, records: Mapping[str, HistoryPage]
    ) -> None:
        super().__init__()
        self.setProperty("kind", "card")
        self._position = position
        self._records = {**records, "This computer’s attempts": _ATTEMPTS}
        self.record = choice("Which record", ((name, name) for name in self._records))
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

    def selected_receipt(self) -> Value:
        """The number of the receipt under the cursor, if there is one."""
        place, number_at = self.table.currentIndex().row(), self._page().receipt_column
        if self.table.isVisible() and place >= 0 and number_at is not None:
            return self.table.row_at(place)[number_at]
        return None

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self, _: object = None) -> None:
        if self.isVisible():
            page = self._page()
            report = page.report(self._position)
            self.table.while_empty = page.while_empty
            self.table.show_report(report)
            self.about.setText(page.about)

    def _page(self) -> HistoryPage:
        return self._records[self.record.currentText()]
