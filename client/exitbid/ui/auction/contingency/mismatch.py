"""What to do when the server holds something other than what was telephoned."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QWidget

from exitbid.common.report import Report, Value
from exitbid.contingency.bid_status import Mismatch
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import STRETCH, button, card, label, row
from exitbid.ui.tables import ReportTable

_ADVICE = (
    "Only what the server holds counts. If the auctioneer is still entering it, this clears by "
    "itself. Otherwise draft it again and send it before the deadline. If that has "
    "passed, call at once, and export the log as your record."
)


class MismatchDialog(dialogs.Dialog):
    """Shows where the server differs from what was telephoned, and asks which should stand."""

    def __init__(
        self,
        parent: QWidget,
        found: Sequence[Mismatch],
        unit_title: str,
        redraft: Callable[[], object],
        let_stand: Callable[[], object],
    ) -> None:
        super().__init__(parent, "The server does not hold what you telephoned")
        rows: list[tuple[Value, ...]] = [(m.cmu_id, m.telephoned, m.held) for m in found]
        table = ReportTable("Differences")
        table.show_report(
            Report("Differences", (unit_title, "You telephoned", "The server holds"), rows)
        )

        def choose(then: Callable[[], object]) -> None:
            self.accept()
            then()

        again = button("Draft what I telephoned", lambda: choose(redraft), "primary")
        keep = button("Let the server’s stand", lambda: choose(let_stand))
        buttons = row(keep, STRETCH, button("Close", self.reject), again)
        self.lay_out(label(_ADVICE, wrap=True), card(table, margin=2), buttons)
        self.resize(720, 380)
        again.setFocus()
