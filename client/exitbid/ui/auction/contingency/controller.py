"""Gives an auction's screen its Contingency tab, menu and notices."""

from functools import partial

from PySide6.QtCore import QObject

from exitbid.bidding.presenter import is_over
from exitbid.common.mode import Mode
from exitbid.contingency.bid_status import certainty_report
from exitbid.contingency.code_book import CodeBook
from exitbid.formats.reports import attempts_report
from exitbid.printing.bidder_pack import bidder_pack
from exitbid.ui.auction.contingency.codes import CodesCard
from exitbid.ui.auction.contingency.notices import ContingencyNotices
from exitbid.ui.auction.contingency.tab import ContingencyTab
from exitbid.ui.auction.contingency.take_back import TakeBackDialog
from exitbid.ui.auction.contingency.telephone import Dial, Telephone
from exitbid.ui.auction.screen import AuctionScreen
from exitbid.ui.kit.widgets import action, button, panel, row
from exitbid.ui.tables import export


def add_contingency(screen: AuctionScreen, dial: Dial | None = None) -> "Contingency":
    """Call it before the screen is shown. `dial` reaches a rehearsal's simulated auctioneer."""
    return Contingency(screen, dial)


class Contingency(QObject):
    """Adds bidding by telephone to an auction's screen: the tab, the menu and the notices."""

    def __init__(self, screen: AuctionScreen, dial: Dial | None) -> None:
        super().__init__(screen)
        self._screen = screen
        self._session = session = screen.session
        self._position = position = screen.position
        self._reminding = screen.mode is not Mode.REHEARSAL

        self.codes = CodeBook(session)
        self._telephone = Telephone(screen, self.codes, dial)
        self._card = CodesCard(screen.shell, session, screen.mode, self.codes)
        call = action(self, "Bid by &telephone…", self._telephone.call, "Ctrl+T")
        take_back = action(self, "Take &back a send…", self.take_back)
        pack = action(self, "Print the &pack…", self.print_pack)
        check = action(self, "Check &readiness…", self.check_readiness)
        log = action(self, "Export &log…", lambda: export(screen.shell, attempts_report(position)))
        report = partial(certainty_report, position)
        self.tab = ContingencyTab(
            report,
            self._card,
            call=call,
            take_back=take_back,
            export_log=log,
            print_pack=pack,
            check=check,
        )
        self._notices = ContingencyNotices(
            screen, self.tab.contact, call=self._telephone.call, take_back=take_back
        )
        screen.add_tab(self.tab, "Contingency", before=screen.history)
        codes = self._card.menu_entries
        screen.menu_actions["&Contingency"] = [
            call,
            take_back,
            None,
            *codes,
            None,
            pack,
            check,
            log,
        ]
        self.reminder = button("", self._follow_reminder, "link")
        corner = row(self.reminder)
        corner.setContentsMargins(0, 0, 0, 9)
        screen.tabs.setCornerWidget(panel(corner))

        position.changed.add(self._refresh)
        session.contact_changed.add(self._refresh)
        session.saver.problem_changed.add(self._refresh)
        self.codes.changed.add(self._show_reminder)
        screen.destroyed.connect(self.codes.close)
        screen.ticked.connect(self._tick)
        self._refresh()

    def set_reminder(self, wanted: bool) -> None:
        self._reminding = wanted
        self._show_reminder()

    def take_back(self) -> None:
        TakeBackDialog(self._screen, self._session).open()

    def print_pack(self) -> None:
        screen, contact = self._screen, self._session.contact
        heard_ms, is_offline = contact.last_heard_host_ms, contact.problem is not None
        pack = bidder_pack(self._position, screen.mode, heard_ms, is_offline=is_offline)
        screen.shell.navigator.show_printout(screen.shell, pack)

    def check_readiness(self) -> None:
        # Here, since it brings in httpx, which a rehearsal must not wait for.
        from exitbid.ui.auction.contingency.readiness import ReadinessDialog

        ReadinessDialog(self._screen, self.codes).open()

    def _refresh(self, _: object = None) -> None:
        self._notices.refresh()
        self._show_reminder()
        self._telephone.show_lines()
        self.tab.refresh()

    def _tick(self) -> None:
        self._notices.tick()
        self._telephone.show_deadline()

    def _show_reminder(self) -> None:
        codes = self.codes
        is_due = not codes.is_busy and not (codes.printed and codes.problem is None)
        text = (
            "Check your verification codes" if codes.problem else "Print your verification codes…"
        )
        self.reminder.setText(text)
        self.reminder.setVisible(self._reminding and is_due and not is_over(self._position.view))

    def _follow_reminder(self) -> None:
        if self.codes.problem:
            self._screen.tabs.setCurrentWidget(self.tab)
        else:
            self._card.print_codes()
