"""The Contingency tab: what is certain, the telephone, and what to prepare beforehand."""

from collections.abc import Callable

from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QFrame, QWidget

from exitbid.common.report import Report
from exitbid.contingency import bid_status
from exitbid.ui.kit.widgets import (
    STRETCH,
    action_button,
    card,
    column,
    heading,
    hint,
    label,
    row,
    scrolling,
)
from exitbid.ui.tables import ReportTable

_SIDE_WIDTH = 410
_TONES = {
    bid_status.IN_DOUBT: "waiting",
    bid_status.AWAITING: "waiting",
    bid_status.NEVER_SENT: "draft",
    bid_status.NOT_HELD: "bad",
}


class ContingencyTab(QWidget):
    """The tab that shows what the server holds, and the ways to prepare for a failure."""

    def __init__(
        self,
        report: Callable[[], Report],
        codes: QFrame,
        *,
        call: QAction,
        take_back: QAction,
        export_log: QAction,
        print_pack: QAction,
        check: QAction,
    ) -> None:
        super().__init__()
        self._report = report
        self.contact = label(bold=True, wrap=True)
        self.table = ReportTable("What the server holds")
        self.table.source.tone_of = lambda cells, at: None if at else _TONES.get(str(cells[0]))
        tools = row(
            self.contact,
            action_button(export_log),
            action_button(take_back),
            action_button(call, "primary"),
        )
        tools.setStretchFactor(self.contact, 1)
        tools.setContentsMargins(12, 8, 9, 2)
        pack = _offer(
            "Contingency pack",
            "The number, what to say, the timetable, what is confirmed and a call log. "
            "Print it again after each change.",
            print_pack,
        )
        ready = _offer("The day before", "Find what would let you down, in good time.", check)
        side = scrolling(column(codes, pack, ready, STRETCH, gap=8))
        side.setFixedWidth(_SIDE_WIDTH)
        self.setLayout(row(card(tools, self.table, gap=0, margin=2), side))
        self.setFocusProxy(self.table)

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        if self.isVisible():
            self.table.show_report(self._report())


def _offer(title: str, text: str, offered: QAction) -> QFrame:
    return card(heading(title), hint(text), row(action_button(offered), STRETCH), gap=6, margin=12)
