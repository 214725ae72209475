"""Opens the call assistant on the bids that need a call, and notes what was telephoned."""

from collections.abc import Callable
from typing import Any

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
from exitbid.formats.news import stale_clock
from exitbid.ui.auction.contingency.call import CallDialog, Simulated
from exitbid.ui.auction.screen import AuctionScreen

Dial = Callable[[], Telephonist]

_NEEDS_APPROVAL = "A second person must approve these before they count. Have them ready."


class Telephone:
    """One screen's telephone calls, one at a time."""

    def __init__(self, screen: AuctionScreen, codes: CodeBook, dial: Dial | None) -> None:
        self._screen, self._codes, self._dial = screen, codes, dial
        self._session, self._position = screen.session, screen.position
        self._call: CallDialog | None = None
        self._on_the_call: dict[str, Any] = {}
        """The bids that the assistant shows. What is noted is what was there to be read out."""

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
        self.show_lines()
        self.show_deadline()
        self._call.open()

    def show_deadline(self) -> None:
        contact = self._session.contact
        if self._call:
            clock = self._position.expected.clock
            name = self._position.presenter.round_name(clock.round_number)
            text = deadline_text(clock, self._session.clock.now_ms(), name)
            if contact.problem or self._position.estimate:
                text = "Ask how long is left." if stale_clock(clock) else f"Estimate: {text}"
            self._call.deadline.setText(text)

    def _script(self, lines: tuple[CallLine, ...], cautions: tuple[str, ...]) -> CallScript:
        view, codes = self._position.view, self._codes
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
            self._position.presenter.has_rounds,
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
        self.show_lines()

    def show_lines(self) -> None:
        if self._call:
            lines = call_lines(self._position, self._on_the_call)
            self._call.show_lines(lines, is_estimate=self._position.estimate is not None)

    def _call_ended(self, outcome: CallOutcome) -> None:
        self._call = None
        if outcome.code_number:
            self._codes.note_used(outcome.code_number)
        if outcome.ticked:
            bids = {key: self._on_the_call[key] for key in outcome.ticked}
            self._session.note_telephoned(bids, outcome.receipt_numbers)
