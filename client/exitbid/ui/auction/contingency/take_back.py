"""The sends in doubt, each with its prices and the way to take it back."""

from functools import partial

from PySide6.QtWidgets import QFrame, QWidget

from exitbid.bidding.local_state import Outgoing
from exitbid.bidding.session import Session
from exitbid.common.london import time_text
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.widgets import STRETCH, button, card, column, hint, label, panel, row, scrolling

_ADVICE = (
    "Taking back stops this computer from sending it again, and has the server refuse it as soon "
    "as the server can be reached. Until then a copy may still arrive and count. To make sure "
    "now, telephone and confirm the price that you want."
)
_NAMED_AT_MOST = 40


class TakeBackDialog(dialogs.Dialog):
    """Lists the sends in doubt, and offers to take each back.

    No button is the default, so Enter takes nothing back.
    """

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, "Sends in doubt")
        self._session, position = session, session.position
        self._shown: list[Outgoing] | None = None
        self._list = scrolling(column())
        self.lay_out(
            label(_ADVICE, wrap=True), self._list, row(STRETCH, button("Close", self.reject))
        )
        self.resize(720, 340)
        position.changed.add(self._show)
        self.finished.connect(lambda: position.changed.remove(self._show))
        self._show()

    def _show(self, _: object = None) -> None:
        in_doubt = self._session.position.in_doubt
        if in_doubt != self._shown:
            self._shown = in_doubt
            cards = [self._card(each) for each in in_doubt]
            nothing = [] if cards else [hint("The server has answered every send. See the rows.")]
            if old := self._list.takeWidget():
                old.deleteLater()
            self._list.setWidget(panel(column(*cards, *nothing, STRETCH, gap=8)))

    def _card(self, outgoing: Outgoing) -> QFrame:
        position, submission_id = self._session.position, outgoing.submission.id
        sent_ms = next(
            (a.host_time_ms for a in position.log if a.submission_id == submission_id), 0
        )
        title = label(f"Sent at {time_text(sent_ms)}" if sent_ms else "Sent", bold=True)
        if outgoing.is_withdrawn:
            how = "Taken back" if outgoing.taken_back else "Replaced by your call"
            control: QWidget = label(f"{how}, no answer yet", "waiting", bold=True)
        else:
            control = button("Take back", partial(self._take_back, submission_id), "primary")
        lines = []
        for cmu_id, bid in list(outgoing.bids.items())[:_NAMED_AT_MOST]:
            unit_state = position.unit_state(cmu_id)
            before = unit_state.text(unit_state.standing.bid)
            lines.append(f"{cmu_id}: {unit_state.text(bid)}, in place of {before}")
        if more := len(outgoing.bids) - len(lines):
            lines.append(f"and {more:,} more")
        return card(row(title, STRETCH, control), label("\n".join(lines), wrap=True), gap=6)

    def _take_back(self, submission_id: str) -> None:
        self._session.take_back(submission_id)
        if all(each.is_withdrawn for each in self._session.position.in_doubt):
            self.accept()
