"""Warns of lost contact, a disk that fails, and a bid that is not held as it was telephoned."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLabel, QWidget

from exitbid.bidding.estimate import CAVEAT
from exitbid.bidding.presenter import is_over
from exitbid.common.london import date_time_text, in_london, time_text
from exitbid.common.report import Report, Value
from exitbid.common.text import counted
from exitbid.contingency.bid_status import (
    Mismatch,
    certainty_text,
    mismatches,
    unit_and_bid_titles,
)
from exitbid.formats.news import stale_clock
from exitbid.ui.auction.screen import AuctionScreen
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.notices import Remedy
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


class ContingencyNotices:
    """The notices and alarms that send a bidder to the telephone, each with its remedy."""

    def __init__(
        self,
        screen: AuctionScreen,
        heading: QLabel,
        *,
        call: Callable[[], object],
        take_back: QAction,
    ) -> None:
        """`heading` is the Contingency tab's, which says how old its table is."""
        self._screen, self._heading, self._take_back = screen, heading, take_back
        self._session, self._position = screen.session, screen.position
        self._telephone: Remedy = ("Bid by telephone…", call)
        self._problem: str | None = None
        self._mismatches: list[Mismatch] = []

    def refresh(self) -> None:
        self._show_contact()
        self._show_save_problem()
        self._show_trouble()
        self._show_mismatches()

    def tick(self) -> None:
        if self._session.contact.problem != self._problem:
            self._show_contact()

    def _show_contact(self) -> None:
        screen, position, problem = self._screen, self._position, self._session.contact.problem
        is_news, self._problem = self._problem is None, problem
        can_take_back = any(not each.is_withdrawn for each in position.in_doubt)
        take_back = ("Take back…", self._take_back.trigger) if can_take_back else None
        self._take_back.setEnabled(can_take_back)
        screen.banner.set_offline(problem is not None)
        cannot_send = problem or position.estimate or self._session.save_problem
        screen.alarms.remedies = (self._telephone, take_back) if cannot_send else (None, None)
        if problem is None:
            screen.notices.remove("offline")
            self._heading.setText("What the server holds")
            return
        self._heading.setText("What the server held at the last contact")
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
        take_back = ("Take back…", self._take_back.trigger) if self._take_back.isEnabled() else None
        notices.put("trouble", title, trouble.message, "bad", take_back, rank=7)
        if is_news:
            self._screen.alarms.sound(title, trouble.message, loud=True)

    def _show_save_problem(self) -> None:
        if problem := self._session.save_problem:
            send = ("Send without saving…", self._screen.review) if self._position.drafts else None
            self._screen.notices.put(
                "disk",
                "This computer cannot save.",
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
