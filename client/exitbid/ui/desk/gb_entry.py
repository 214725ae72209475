"""Telephone entry for Great Britain: the bidder's own table, checks and wording."""

from functools import partial

from PySide6.QtGui import QAction

from exitbid.bidding.call import CallLine
from exitbid.bidding.call_script import bid_in_words
from exitbid.bidding.meaning import prices_text
from exitbid.bidding.position import Position
from exitbid.bidding.review import review_of, takes_effect_now
from exitbid.bidding.work import Work
from exitbid.ui.bids.columns import bid_columns
from exitbid.ui.bids.panel import SheetPanel
from exitbid.ui.desk.entry import BidEntry, Script
from exitbid.ui.shell import Shell
from exitbid.ui.widgets import column
from exitbid_engine.gb.bids import Bid
from exitbid_host.protocol import Answer, BidderView, Receipt, Refused, Submission


class GbEntry(BidEntry):
    def __init__(self, shell: Shell, view: BidderView) -> None:
        super().__init__()
        self.position = position = Position(view, Work())
        filters = {"Still in": lambda row: not row.is_out}
        self.panel = SheetPanel(shell, position, bid_columns(view.auction), filters)
        # A telephone bid is what the caller says, never a file.
        self.panel.import_action.setVisible(False)
        self.setLayout(column(self.panel))
        self.setFocusProxy(self.panel)
        position.changed.add(lambda _: self.changed.emit())

    def edit_actions(self) -> list[QAction | None]:
        return self.panel.edit_actions

    def draft_count(self) -> int:
        return len(self.position.drafts)

    def finish_typing(self) -> None:
        self.panel.table.finish_typing()

    def script(self, now_ms: int) -> Script:
        review = review_of(self.position, now_ms)
        bids = tuple(self._spoken(line.cmu.cmu_id, line.bid) for line in review.lines)
        obstacle = ""
        if review.closed:
            obstacle = review.closed.message
        elif review.left_out:
            # The caller would take a part for the whole.
            fault = review.left_out[0]
            obstacle = f"Correct or clear {fault.cmu_id} first. {fault.message}"
        elif not bids:
            obstacle = "Nothing differs from the bids that stand."
        return Script(bids, partial(review.submission, {}), review, obstacle)

    def spoken(self, submission: Submission) -> tuple[CallLine, ...]:
        return tuple(self._spoken(change.cmu_id, change.bid) for change in submission.changes)

    def take_view(self, view: BidderView) -> None:
        self.position.take_view(view)

    def mark_sent(self, submission: Submission) -> None:
        self.position.put_in_outbox(submission)

    def take_answer(self, submission_id: str, answer: Answer) -> None:
        if isinstance(answer, Receipt):
            self.position.take_receipt(answer)
        elif isinstance(answer, Refused) and submission_id in self.position.outbox:
            self.position.take_refusal(submission_id, answer.problems)
        else:
            # From here the host's view says whether it waits, counts or has lapsed.
            self.position.outbox.pop(submission_id, None)

    def _spoken(self, cmu_id: str, bid: Bid) -> CallLine:
        facts, view = self.position.facts(cmu_id), self.position.view
        stands = facts.standing.bid
        is_urgent = takes_effect_now(view.auction, stands, bid, view.clock.round_number)
        warnings = facts.reading.warnings if facts.reading and facts.reading.bid == bid else ()
        said = (
            f"{facts.changed_by} has just changed this bid." if facts.changed_by else "",
            *facts.sentences(bid),
            "That is final when the round closes." if is_urgent else "",
            *(warning.message for warning in warnings),
            f"It replaces {prices_text(stands)}." if facts.standing.version else "",
        )
        meaning = " ".join(filter(None, said))
        return CallLine(cmu_id, cmu_id, tuple(bid_in_words(bid, stands)), meaning, is_urgent)
