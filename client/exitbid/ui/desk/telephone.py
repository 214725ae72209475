"""The Telephone tab: identifies a caller, then holds that one call until it ends."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QStackedWidget

from exitbid.common.runner import Lane
from exitbid.ui.desk.call import CallSession
from exitbid.ui.desk.call_page import CallPage
from exitbid.ui.desk.identify import IdentifyPage
from exitbid.ui.desk.session import DeskSession, Failure
from exitbid.ui.formats.bid_entry import BidEntry
from exitbid.ui.kit.notices import Notices
from exitbid_host.protocol.desk_messages import Call, Overview
from exitbid_host.protocol.messages import BidderView

LAPSED = "call-lapsed"


class TelephoneTab(QStackedWidget):
    """The desk's tab for taking bids by telephone.

    It takes up a call that the server holds open, after a lost reply or a restart.
    """

    call_changed = Signal()

    def __init__(
        self, session: DeskSession, notices: Notices, bid_entry: Callable[[BidderView], BidEntry]
    ) -> None:
        super().__init__()
        self._session, self._notices, self._bid_entry = session, notices, bid_entry
        self._hung_up: set[str] = set()
        self._is_asking = False
        self.page: CallPage | None = None
        self.identify = IdentifyPage(session)
        self.identify.identified.connect(self._begin)
        self.addWidget(self.identify)
        self.setFocusProxy(self.identify)
        session.changed.add(self._follow_host)

    def tick(self) -> None:
        if self.page:
            self.page.call.tick()

    def _follow_host(self, overview: Overview) -> None:
        if self._is_asking or not self._session.is_ready:
            return
        open_ids, client = [call.id for call in overview.calls], self._session.client
        if ended := self._hung_up.intersection(open_ids):
            self._ask(partial(client.end_call, ended.pop()))
        elif open_ids and self.page is None:
            self._ask(partial(client.call, open_ids[0]))

    def _ask(self, request: Callable[[], Call | None]) -> None:
        """A failure needs no words: the next overview shows what is still to do."""

        def answered(call: Call | None) -> None:
            self._is_asking = False
            if call and not self._session.is_closed:
                self._begin(call)

        def failed(error: Exception) -> None:
            self._is_asking = False
            if not isinstance(error, Failure):
                raise error

        self._is_asking = True
        self._session.runner.run(Lane.REQUEST, request, answered, failed)

    def _begin(self, call: Call) -> None:
        if self.page or call.id in self._hung_up:
            return
        self.page = CallPage(
            self._session, CallSession(self._session, call), self._bid_entry(call.view)
        )
        self.page.ended.connect(self._hang_up)
        self.page.call.lapsed.add(self._lapse)
        self.addWidget(self.page)
        self.setCurrentWidget(self.page)
        self.setFocusProxy(self.page)
        self.identify.reset()
        self.call_changed.emit()

    def _lapse(self) -> None:
        if self.page:
            title = f"The server has ended the call with {self.page.call.view.person}."
            text = f"{self.page.unfinished()} Ask for the next code to see what stands and go on."
            self._notices.put_dismissible(LAPSED, title, text.strip(), "bad")
            self._hang_up()

    def _hang_up(self) -> None:
        """The group's bids leave the screen at once. The server is told as soon as it can be."""
        if (page := self.page) is None:
            return
        self.page = None
        self._hung_up.add(page.call.id)
        page.call.close()
        for dialog in page.findChildren(QDialog):
            dialog.reject()
        self.setFocusProxy(self.identify)
        self.removeWidget(page)
        page.deleteLater()
        self.call_changed.emit()
        self._session.refresh()
