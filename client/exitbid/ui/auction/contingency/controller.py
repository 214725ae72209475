"""Gives an auction's screen its Contingency tab, menu and notices."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QObject

from exitbid.bidding.estimate import CAVEAT
from exitbid.bidding.presenter import is_over
from exitbid.common.london import date_time_text, in_london, time_text
from exitbid.common.mode import Mode
from exitbid.common.text import counted
from exitbid.contingency.bid_status import (
    Mismatch,
    certainty_report,
    certainty_text,
    mismatches,
    unit_and_bid_titles,
)
from exitbid.contingency.call import (
    CallLine,
    CallOutcome,
    CallScript,
    caller_name,
    deadline_text,
    introduction,
    phone_text,
)
from exitbid.contingency.call_script import Telephonist, call_lines, to_telephone
from exitbid.contingency.code_book import CodeBook
from exitbid.formats.gb.reports import attempts_report
from exitbid.formats.news import stale_clock
from exitbid.ui.auction.contingency.call import CallDialog, Simulated
from exitbid.ui.auction.contingency.codes import CodesCard
from exitbid.ui.auction.contingency.mismatch import MismatchDialog
from exitbid.ui.auction.contingency.tab import ContingencyTab
from exitbid.ui.auction.contingency.take_back import TakeBackDialog
from exitbid.ui.auction.screen import AuctionScreen
from exitbid.ui.kit.notices import Remedy
from exitbid.ui.kit.widgets import action, button, panel, row
from exitbid.ui.tables import export

Dial = Callable[[], Telephonist]

_NEEDS_APPROVAL = "A second person must approve these before they count. Have them ready."


def add_contingency(screen: AuctionScreen, dial: Dial | None = None) -> "Contingency":
    """Call it before the screen is shown. `dial` reaches a rehearsal's simulated auctioneer."""
    return Contingency(screen, dial)


class Contingency(QObject):
    """Adds bidding by telephone to an auction's screen: the tab, the menu and the notices."""

    def __init__(self, screen: AuctionScreen, dial: Dial | None) -> None:
        super().__init__(screen)
        self._screen, self._dial = screen, dial
        self._session = session = screen.session
        self._position = position = screen.position
        self._reminding = screen.mode is not Mode.REHEARSAL
        self._problem: str | None = None
        self._mismatches: list[Mismatch] = []
        self._call: CallDialog | None = None
        self._on_the_call: dict[str, Any] = {}
        """The bids that the assistant shows. What is noted is what was there to be read out."""
        self._telephone: Remedy = ("Bid by telephone…", self.call)

        self.codes = CodeBook(session)
        self._card = CodesCard(screen.shell, session, screen.mode, self.codes)
        call = action(self, "Bid by &telephone…", self.call, "Ctrl+T")
        self._take_back = action(self, "Take &back a send…", self.take_back)
        pack = action(self, "Print &pack…", self.print_pack)
        check = action(self, "Check &readiness…", self.check_readiness)
        log = action(self, "Export &log…", lambda: export(screen.shell, attempts_report(position)))
        report = partial(certainty_report, position)
        self.tab = ContingencyTab(
            report,
            self._card,
            call=call,
            take_back=self._take_back,
            export_log=log,
            print_pack=pack,
            check=check,
        )
        screen.add_tab(self.tab, "Contingency", before=screen.history)
        codes = self._card.menu_entries
        screen.menu_actions["&Contingency"] = [
            call,
            self._take_back,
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
        screen.ticked.connect(self._show_time)
        self._refresh()

    def set_reminder(self, wanted: bool) -> None:
        self._reminding = wanted
        self._show_reminder()

    def call(self) -> None:
        if self._call:
            return
        self._screen.finish_typing()
        wanted = to_telephone(self._position)
        self._on_the_call = dict(wanted.bids)
        script = self._script(wanted.lines, wanted.cautions)
        self._call = CallDialog(self._screen, script, self._simulated())
        self._call.ended.connect(self._call_ended)
        self._call.other_way_chosen.connect(self._keep_what_stands)
        self._show_call_lines()
        self._show_time()
        self._call.open()

    def take_back(self) -> None:
        TakeBackDialog(self._screen, self._session).open()

    def print_pack(self) -> None:
        from exitbid.printing.bidder_pack import bidder_pack
        from exitbid.ui.printout import show_printout

        screen, contact = self._screen, self._session.contact
        heard_ms, is_offline = contact.last_heard_host_ms, contact.problem is not None
        pack = bidder_pack(self._position, screen.mode, heard_ms, is_offline=is_offline)
        show_printout(screen.shell, pack)

    def check_readiness(self) -> None:
        from exitbid.ui.auction.contingency.readiness import ReadinessDialog

        ReadinessDialog(self._screen, self.codes).open()

    # The call

    def _script(self, lines: tuple[CallLine, ...], cautions: tuple[str, ...]) -> CallScript:
        view, codes = self._position.view, self.codes
        approval = _NEEDS_APPROVAL if view.requires_approval and lines else None
        return CallScript(
            phone_text(self._screen.mode, view.auction.support_phone),
            introduction(
                caller_name(self._screen.mode, view.person), view.group, view.auction.name
            ),
            lines,
            codes.sheet.codes if codes.sheet else (),
            codes.next_number,
            tuple(filter(None, (codes.problem, approval, *cautions))),
            self._position.presenter.noun,
            view.auction.round_count > 1,
            takes_receipt=True,
        )

    def _simulated(self) -> Simulated | None:
        if self._dial is None:
            return None
        auctioneer, bids = self._dial(), self._on_the_call
        return Simulated(
            self._session.runner,
            auctioneer.verify,
            lambda cmu_id: auctioneer.place({cmu_id: bids[cmu_id]}),
            auctioneer.hang_up,
        )

    def _keep_what_stands(self, cmu_id: str) -> None:
        """It is typed over the send, which so stays stopped even if the call fails."""
        position = self._position
        self._on_the_call[cmu_id] = bid = position.standing(cmu_id).bid
        position.edit(position.edits_for(cmu_id, bid))
        self._show_call_lines()

    def _show_call_lines(self) -> None:
        if self._call:
            lines = call_lines(self._position, self._on_the_call)
            self._call.show_lines(lines, is_estimate=self._position.estimate is not None)

    def _call_ended(self, outcome: CallOutcome) -> None:
        self._call = None
        if outcome.code_number:
            self.codes.note_used(outcome.code_number)
        if outcome.ticked:
            bids = {key: self._on_the_call[key] for key in outcome.ticked}
            self._session.note_telephoned(bids, outcome.receipt_numbers)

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
        self._show_save_problem()
        self._show_trouble()
        self._show_mismatches()
        self._show_reminder()
        self._show_call_lines()
        self.tab.refresh()

    def _show_time(self) -> None:
        contact = self._session.contact
        if contact.problem != self._problem:
            self._show_contact()
        if self._call:
            clock = self._position.expected.clock
            name = self._position.presenter.round_name(clock.round_number)
            text = deadline_text(clock, self._session.clock.now_ms(), name)
            if contact.problem or self._position.estimate:
                text = "Ask how long is left." if stale_clock(clock) else f"Estimate: {text}"
            self._call.deadline.setText(text)

    def _show_contact(self) -> None:
        screen, position, problem = self._screen, self._position, self._session.contact.problem
        is_news, self._problem = self._problem is None, problem
        can_take_back = any(not each.is_withdrawn for each in position.in_doubt)
        take_back = ("Take back…", self.take_back) if can_take_back else None
        self._take_back.setEnabled(can_take_back)
        screen.banner.set_offline(problem is not None)
        cannot_send = problem or position.estimate or self._session.save_problem
        screen.alarms.remedies = (self._telephone, take_back) if cannot_send else (None, None)
        if problem is None:
            screen.notices.remove("offline")
            self.tab.contact.setText("What the server holds")
            return
        self.tab.contact.setText("What the server held at the last contact")
        if is_over(position.view):
            screen.notices.put("offline", "Offline.", f"{self._last_contact()} {problem}")
            return
        estimate = f"The clock is an estimate. {CAVEAT}" if position.estimate else ""
        caveat = stale_clock(position.view.clock) or estimate
        text = f"{self._last_contact()} {certainty_text(position)} {caveat} {problem}"
        text = " ".join(text.split())
        screen.notices.put(
            "offline", "Offline.", text, "bad", self._telephone, rank=8, other=take_back
        )
        if is_news:
            screen.alarms.sound("Offline", problem, loud=bool(screen.outstanding()))

    def _show_trouble(self) -> None:
        notices, trouble = self._screen.notices, self._session.contact.trouble
        if trouble is None:
            notices.remove("trouble")
            return
        title, is_news = "The server cannot take bids.", not notices.text("trouble")
        take_back = ("Take back…", self.take_back) if self._take_back.isEnabled() else None
        notices.put("trouble", title, trouble.message, "bad", take_back, rank=7)
        if is_news:
            self._screen.alarms.sound(title, trouble.message, loud=True)

    def _show_save_problem(self) -> None:
        if problem := self._session.save_problem:
            send = ("Send without saving…", self._screen.review) if self._position.drafts else None
            self._screen.notices.put(
                "disk",
                "This desktop cannot save.",
                f"{problem}. You can still bid, but what you type is lost if Exitbid closes.",
                "bad",
                send,
                rank=2,
                other=self._telephone,
            )
        else:
            self._screen.notices.remove("disk")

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
        self._screen.notices.put("telephoned", title, text, "bad", remedy, rank=4)
        if set(self._mismatches) - set(before):
            self._screen.alarms.sound(title, "The server holds something else.", loud=True)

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
