"""Gives an auction's screen its Contingency tab, menu and notices."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject

from exitbid.bidding.call import (
    CallOutcome,
    CallScript,
    caller_name,
    deadline_text,
    introduction,
    phone_text,
)
from exitbid.bidding.call_script import Telephonist, ToTelephone, to_telephone
from exitbid.bidding.certainty import (
    Mismatch,
    certainty_report,
    certainty_text,
    mismatches,
    unit_and_bid_titles,
)
from exitbid.bidding.code_book import CodeBook
from exitbid.bidding.dialect import is_over
from exitbid.bidding.meaning import counted
from exitbid.bidding.news import stale_clock
from exitbid.bidding.reports import attempts_report
from exitbid.london import date_time_text, in_london, time_text
from exitbid.mode import Mode
from exitbid.ui.auction.screen import AuctionScreen
from exitbid.ui.contingency.call import CallDialog, Simulated
from exitbid.ui.contingency.codes import CodesCard
from exitbid.ui.contingency.mismatch import MismatchDialog
from exitbid.ui.contingency.tab import ContingencyTab
from exitbid.ui.tables import export
from exitbid.ui.widgets import action, button, panel, row

Dial = Callable[[], Telephonist]

_NEEDS_APPROVAL = "A second person must approve these before they count. Have them ready."


def add_contingency(screen: AuctionScreen, dial: Dial | None = None) -> "Contingency":
    """Call it before the screen is shown. `dial` reaches a rehearsal's simulated auctioneer."""
    return Contingency(screen, dial)


class Contingency(QObject):
    def __init__(self, screen: AuctionScreen, dial: Dial | None) -> None:
        super().__init__(screen)
        self._screen, self._dial = screen, dial
        self._session = session = screen.session
        self._position = position = screen.position
        self._reminding = screen.mode is not Mode.REHEARSAL
        self._problem: str | None = None
        self._mismatches: list[Mismatch] = []
        self._call: CallDialog | None = None

        self.codes = CodeBook(session)
        self._card = CodesCard(screen.shell, session, screen.mode, self.codes)
        call = action(self, "Bid by &telephone…", self.call, "Ctrl+T")
        pack = action(self, "Print &pack…", self.print_pack)
        check = action(self, "Check &readiness…", self.check_readiness)
        log = action(self, "Export &log…", lambda: export(screen.shell, attempts_report(position)))
        report = partial(certainty_report, position)
        self.tab = ContingencyTab(
            report, self._card, call=call, export_log=log, print_pack=pack, check=check
        )
        screen.add_tab(self.tab, "Contingency", before=screen.history)
        codes = self._card.menu_entries
        screen.menu_actions["&Contingency"] = [call, None, *codes, None, pack, check, log]
        self.reminder = button("", self._follow_reminder, "link")
        corner = row(self.reminder)
        corner.setContentsMargins(0, 0, 0, 9)
        screen.tabs.setCornerWidget(panel(corner))

        position.changed.add(self._refresh)
        session.contact_changed.add(self._refresh)
        self.codes.changed.add(self._show_reminder)
        screen.destroyed.connect(self.codes.close)
        screen.ticked.connect(self._show_time)
        self._refresh()

    def set_reminder(self, wanted: bool) -> None:
        self._reminding = wanted
        self._show_reminder()

    def call(self) -> None:
        if self._call:
            return
        self._screen.finish_typing()
        wanted = to_telephone(self._position, self._session.clock.now_ms())
        self._call = CallDialog(self._screen, self._script(wanted), self._simulated(wanted))
        self._call.ended.connect(partial(self._call_ended, wanted))
        self._show_time()
        self._call.open()

    def print_pack(self) -> None:
        from exitbid.printing.bidder_pack import bidder_pack
        from exitbid.ui.printing import show_printout

        heard_ms = self._session.contact.last_heard_host_ms
        show_printout(self._screen.shell, bidder_pack(self._position, self._screen.mode, heard_ms))

    def check_readiness(self) -> None:
        from exitbid.ui.contingency.readiness import ReadinessDialog

        screen = self._screen
        ReadinessDialog(screen, screen.shell, self._session, screen.mode, self.codes).open()

    # The call

    def _script(self, wanted: ToTelephone) -> CallScript:
        view, codes = self._position.view, self.codes
        approval = _NEEDS_APPROVAL if view.requires_approval and wanted.lines else None
        return CallScript(
            phone_text(self._screen.mode, view.auction.support_phone),
            introduction(
                caller_name(self._screen.mode, view.person), view.group, view.auction.name
            ),
            wanted.lines,
            codes.sheet.codes if codes.sheet else (),
            codes.next_number,
            tuple(filter(None, (codes.problem, approval, *wanted.cautions))),
            self._position.dialect.noun,
            view.auction.round_count > 1,
        )

    def _simulated(self, wanted: ToTelephone) -> Simulated | None:
        if self._dial is None:
            return None
        auctioneer = self._dial()
        return Simulated(
            self._session.runner,
            auctioneer.verify,
            lambda cmu_id: auctioneer.place({cmu_id: wanted.bids[cmu_id]}),
            auctioneer.hang_up,
        )

    def _call_ended(self, wanted: ToTelephone, outcome: CallOutcome) -> None:
        self._call = None
        if outcome.code_number:
            self.codes.note_used(outcome.code_number)
        if outcome.ticked:
            self._session.note_telephoned({key: wanted.bids[key] for key in outcome.ticked})

    def _put_right(self) -> None:
        shown = self._mismatches

        def settle(*, keep_drafts: bool) -> None:
            # Only what was shown, and is still so.
            cmu_ids = [each.cmu_id for each in shown if each in self._mismatches]
            undrafted = [each for each in cmu_ids if each not in self._position.drafts]
            self._position.redraft_telephoned(cmu_ids)
            if keep_drafts:
                self._screen.show_unconfirmed()
            else:
                self._position.discard(undrafted)

        unit_title, _ = unit_and_bid_titles(self._position)
        choices = (partial(settle, keep_drafts=True), partial(settle, keep_drafts=False))
        MismatchDialog(self._screen, shown, unit_title, *choices).open()

    # What the screen says

    def _refresh(self, _: object = None) -> None:
        self._show_contact()
        self._show_mismatches()
        self._show_reminder()
        self.tab.refresh()

    def _show_time(self) -> None:
        contact = self._session.contact
        if contact.problem != self._problem:
            self._show_contact()
        if self._call:
            clock = self._position.view.clock
            name = self._position.dialect.round_name(clock.round_number)
            text = deadline_text(clock, self._session.clock.now_ms(), name)
            if contact.problem:
                text = "Ask how long is left." if stale_clock(clock) else f"Estimate: {text}"
            self._call.deadline.setText(text)

    def _show_contact(self) -> None:
        screen, problem = self._screen, self._session.contact.problem
        is_news, self._problem = self._problem is None, problem
        if problem is None:
            screen.notices.remove("offline")
            self.tab.contact.setText("What the host holds")
            return
        self.tab.contact.setText("What the host held at the last contact")
        cause = f"{stale_clock(self._position.view.clock)} {problem}".lstrip()
        text = f"{self._last_contact()} {certainty_text(self._position)}\n{cause}"
        if is_over(self._position.view):
            screen.notices.put("offline", "Offline.", f"{self._last_contact()} {problem}")
            return
        screen.notices.put("offline", "Offline.", text, "bad", ("Bid by telephone…", self.call))
        if is_news:
            screen.alarms.sound("Offline", problem, loud=bool(screen.outstanding()))

    def _last_contact(self) -> str:
        heard_ms = self._session.contact.last_heard_host_ms
        if heard_ms is None:
            return "No contact yet."
        is_today = in_london(heard_ms).date() == in_london(self._session.clock.now_ms()).date()
        return f"Last contact {(time_text if is_today else date_time_text)(heard_ms)}."

    def _show_mismatches(self) -> None:
        before, self._mismatches = self._mismatches, mismatches(self._position)
        if not self._mismatches:
            self._screen.notices.remove("telephoned")
            return
        title, (first, *others) = "NOT as telephoned.", self._mismatches
        more = f" {counted(len(others), 'other differs', 'others differ')} too."
        text = f"{first}{more if others else ''}"
        remedy = ("Put it right…", self._put_right)
        self._screen.notices.put("telephoned", title, text, "bad", remedy)
        if set(self._mismatches) - set(before):
            self._screen.alarms.sound(title, "The host holds something else.", loud=True)

    def _show_reminder(self) -> None:
        codes = self.codes
        is_due = not codes.is_busy and not (codes.printed and codes.problem is None)
        text = "Check your telephone codes" if codes.problem else "Print your telephone codes…"
        self.reminder.setText(text)
        self.reminder.setVisible(self._reminding and is_due and not is_over(self._position.view))

    def _follow_reminder(self) -> None:
        if self.codes.problem:
            self._screen.tabs.setCurrentWidget(self.tab)
        else:
            self._card.print_codes()
