"""Keeps a `Position` saved, sent and up to date. One thread owns it and calls `tick`."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

from exitbid.bidding.clocks import AuctionTime, steady_ms, wall_ms
from exitbid.bidding.contact import Contact
from exitbid.bidding.documents import Saver
from exitbid.bidding.gateway import Gateway, NoAnswer
from exitbid.bidding.listeners import Listeners
from exitbid.bidding.position import AnyPosition
from exitbid.bidding.review import Review, review_of
from exitbid.bidding.runner import Lane, Runner
from exitbid.bidding.store import Store
from exitbid.bidding.work import WORK_DOCUMENT, Attempt, Outgoing, Telephoned
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.protocol import (
    Answer,
    BidderView,
    Receipt,
    Refused,
    Submission,
    Update,
)

RETRY_MS = 1_000

_REPLACED = Problem(
    "replaced-by-telephone",
    "It had not counted, and you have since bid by telephone.",
    brief="Replaced by a telephone bid",
)
_INTERRUPTED = Problem(
    "interrupted",
    "Exitbid closed while it was being sent, and it never reached the host.",
    brief="Exitbid closed first",
)


class _Known(NamedTuple):
    """What the desktop knew as it asked. An answer to that question cannot know less."""

    view: BidderView
    restorations: int


class Session:
    def __init__(
        self,
        position: AnyPosition,
        gateway: Gateway,
        store: Store,
        runner: Runner,
        clock: AuctionTime,
        last_heard_host_ms: int | None = None,
        steady: Callable[[], int] = steady_ms,
    ) -> None:
        self.position, self.gateway, self.store = position, gateway, store
        self.runner, self.clock = runner, clock
        self.contact = Contact(steady, last_heard_host_ms)
        self.saver = Saver(store, WORK_DOCUMENT, runner, position.work)
        self.contact_changed: Listeners[[]] = Listeners()
        self.answered: Listeners[[Answer]] = Listeners()
        """Told how each send ended. One that returned to the drafts unanswered is `Refused`."""
        self._steady = steady
        self._busy: set[str] = set()
        self._watching = self._closed = self._offline = False
        self._needs_whole_view = True
        self._restorations = 0
        self._watch_after_ms = self._ask_after_ms = steady()
        position.changed.add(lambda _: self.saver.save())
        self._report_receipts()

    def tick(self) -> None:
        """Call several times a second: it listens to the host and chases doubtful sends."""
        if self._closed:
            return
        if not self._watching and self._steady() >= self._watch_after_ms:
            self._watch()
        if self._steady() >= self._ask_after_ms:
            for submission_id in self._in_doubt():
                if submission_id not in self._busy:
                    self._ask_about(submission_id)
        self._note_contact()

    def review(self) -> Review:
        return review_of(self.position, self.clock.now_ms())

    def send(self, reviewed: Review, reasons: Mapping[str, str] | None = None) -> None:
        """Sends exactly what was reviewed, or raises `Refusal`."""
        current = self.review()
        if current != reviewed:
            message = "The round or a bid changed during the review. Check it again."
            raise Refusal(current.closed or Problem("review-outdated", message))
        submission = reviewed.submission(reasons or {})
        self._busy.add(submission.id)
        self.log(
            "Sending",
            _listed(self.position, {c.cmu_id: c.bid for c in submission.changes}),
            submission.id,
        )
        self.position.put_in_outbox(submission)
        self.saver.save(then=partial(self._stored, submission))

    def note_telephoned(self, bids: Mapping[str, Any]) -> None:
        """Records bids that the auctioneer has read back."""
        self.log("Telephoned", _listed(self.position, bids))
        self._needs_whole_view = True
        self.position.note_telephoned(bids)
        self._check_calls()

    def close(self) -> None:
        """Stops talking to the host. The outbox is taken up again by the next session."""
        self._closed = True
        self.saver.flush()

    # Sending

    def _stored(self, submission: Submission, on_disk: bool) -> None:
        if self._closed:
            return
        if on_disk:
            self.position.release(submission.id)
            self.saver.save()
            self._request(submission.id, partial(self.gateway.submit, submission))
            return
        self._busy.discard(submission.id)
        message = f"Nothing was sent, because it could not be saved first: {self.saver.problem}."
        self._return(submission.id, (Problem("not-saved", message, brief="Could not be saved"),))

    def _in_doubt(self) -> list[str]:
        """A send that awaits approval is not in doubt, unless a call has since replaced it."""
        held = {each.submission.id for each in self.position.view.awaiting_approval}
        outbox = self.position.outbox.items()
        return [key for key, each in outbox if key not in held or each.replaced_by_telephone]

    def _request(
        self, submission_id: str, call: Callable[[], Answer], why: Problem | None = None
    ) -> None:
        self._busy.add(submission_id)
        self.runner.run(
            Lane.SEND,
            call,
            partial(self._take_answer, submission_id, why),
            partial(self._unanswered, submission_id),
        )

    def _ask_about(self, submission_id: str) -> None:
        known = _Known(self.position.view, self._restorations)

        def ask() -> Answer | Update:
            return self.gateway.look_up(submission_id) or self.gateway.watch(None)

        def told(reply: Answer | Update) -> None:
            if not isinstance(reply, Update):
                self._take_answer(submission_id, None, reply)
                return
            self._take_update(known, {}, reply)
            self._busy.discard(submission_id)
            if not self._closed and (outgoing := self.position.outbox.get(submission_id)):
                self._send_again_or_abandon(outgoing, reply.host_time_ms)

        self._busy.add(submission_id)
        self.runner.run(Lane.SEND, ask, told, partial(self._unanswered, submission_id))

    def _send_again_or_abandon(self, outgoing: Outgoing, host_time_ms: int) -> None:
        submission = outgoing.submission
        if why := self._why_stale(outgoing, host_time_ms):
            self._abandon(submission.id, why)
        else:
            self.log("Sending again", "The host had not received it.", submission.id)
            self._request(submission.id, partial(self.gateway.submit, submission))

    def _abandon(self, submission_id: str, why: Problem) -> None:
        # The first copy may still be on its way, so the host must close the id.
        self._request(submission_id, partial(self.gateway.abandon, submission_id), why)

    def _why_stale(self, outgoing: Outgoing, host_time_ms: int) -> Problem | None:
        if outgoing.replaced_by_telephone:
            return _REPLACED
        if not outgoing.released:
            return _INTERRUPTED
        submission, view = outgoing.submission, self.position.view
        if closed := self.position.dialect.rules.why_closed(
            view.clock, submission.round_number, host_time_ms
        ):
            message = f"It did not reach the host in time. {closed.message}"
            return Problem(closed.code, message, brief=closed.brief)
        for change in submission.changes:
            if self.position.standing(change.cmu_id).version != change.replaces_version:
                message = "It never reached the host, and this CMU's bid has changed since."
                return Problem("version-conflict", message, change.cmu_id, brief="Changed since")
        return None

    def _take_answer(self, submission_id: str, why: Problem | None, answer: Answer) -> None:
        self._busy.discard(submission_id)
        if self._closed:
            return
        self._needs_whole_view = True
        self.contact.sends_answered()
        outgoing = self.position.outbox.get(submission_id)
        replaced = _REPLACED if outgoing and outgoing.replaced_by_telephone else None
        if isinstance(answer, Receipt):
            self.position.take_receipt(answer)
            self._report_receipts()
        elif isinstance(answer, Refused):
            why = why or replaced
            self._return(submission_id, (why,) if why else answer.problems)
        elif replaced:
            self._abandon(submission_id, replaced)
        elif outgoing:
            self._ask_after_ms = self._steady() + RETRY_MS
            if self._log_once("Awaiting approval", "", submission_id):
                self.answered.notify(answer)
        self._check_calls()
        self.tick()

    def _report_receipts(self) -> None:
        """Once each, whether it came as an answer or in a view."""
        for receipt in self.position.take_settled():
            self.log("Receipt", f"Receipt {receipt.number}.", receipt.submission.id)
            self.saver.save()
            self.answered.notify(receipt)

    def _return(self, submission_id: str, problems: tuple[Problem, ...]) -> None:
        if outgoing := self.position.outbox.get(submission_id):
            self.log("Not placed", " ".join(p.message for p in problems), submission_id)
            self.position.take_refusal(submission_id, problems)
            # A call that placed all of it leaves nothing to raise an alarm about.
            if problems != (_REPLACED,) or outgoing.drafts.keys() & self.position.drafts.keys():
                self.answered.notify(Refused(problems))

    def _unanswered(self, submission_id: str, error: Exception) -> None:
        self._busy.discard(submission_id)
        self._ask_after_ms = self._steady() + RETRY_MS
        if not self._closed:
            self._log_once("No answer", str(error), submission_id)
            self.contact.send_failed(str(error))
            self._failed(error)

    # Listening

    def _watch(self) -> None:
        whole = self._needs_whole_view or not self.contact.is_hearing
        after_revision = None if whole else self.position.view.revision
        known, notes = (
            _Known(self.position.view, self._restorations),
            dict(self.position.telephoned),
        )
        self._watching, self._needs_whole_view = True, False

        def done(update: Update) -> None:
            self._watching = False
            self._take_update(known, notes, update)

        def failed(error: Exception) -> None:
            self._watching = False
            self._watch_after_ms = self._steady() + RETRY_MS
            if not self._closed:
                self.contact.failed(str(error))
                self._failed(error)

        self.runner.run(Lane.WATCH, partial(self.gateway.watch, after_revision), done, failed)

    def _check_calls(self) -> None:
        """Asks at once about telephoned bids, which would otherwise wait for a long poll."""
        notes = dict(self.position.telephoned)
        if notes and self._watching and not self._closed:
            known = _Known(self.position.view, self._restorations)
            done = partial(self._take_update, known, notes)
            self.runner.run(Lane.REQUEST, partial(self.gateway.watch, None), done, self._failed)

    def _take_update(self, known: _Known, notes: Mapping[str, Telephoned], update: Update) -> None:
        if self._closed:
            return
        self.clock.observe(update.host_time_ms)
        self.contact.heard(update.host_time_ms)
        if update.view and known.restorations == self._restorations:
            if update.view.revision < known.view.revision or _missing(known.view, update.view):
                self._take_restored_view(update.view)
            else:
                self.position.take_view(update.view)
            self._report_receipts()
        if notes:
            self.position.check_telephoned(notes)
        self._note_contact()

    def _take_restored_view(self, view: BidderView) -> None:
        lost = _missing(self.position.view, view)
        self._restorations += 1
        self._needs_whole_view = True
        message = "The host has gone back to an earlier record."
        if lost:
            numbers = ", ".join(str(receipt.number) for receipt in lost)
            message += f" It no longer has receipt {numbers}. Bid again, and tell the auctioneer."
        why = Problem("receipt-lost", message, brief="The host no longer has it")
        self.log("Host went back", message)
        self.position.take_restored_view(view, lost, why)
        if lost:
            self.answered.notify(Refused((why,)))

    def _failed(self, error: Exception) -> None:
        if self._closed:
            return
        self._note_contact()
        if not isinstance(error, NoAnswer):
            raise error

    def _note_contact(self) -> None:
        if not self._in_doubt():
            self.contact.sends_answered()
        problem = self.contact.problem
        if (problem is not None) != self._offline:
            self._offline = problem is not None
            self.log("Offline" if problem else "Back online", problem or "")
            self.saver.save()
            self.contact_changed.notify()

    def _log_once(self, event: str, detail: str, submission_id: str) -> bool:
        """A line for each second of a long outage would push the sends out of the log."""
        earlier = (a for a in reversed(self.position.log) if a.submission_id == submission_id)
        last = next(earlier, None)
        if last and (last.event, last.detail) == (event, detail):
            return False
        self.log(event, detail, submission_id)
        self.saver.save()
        return True

    def log(self, event: str, detail: str, submission_id: str = "") -> None:
        attempt = Attempt(wall_ms(), self.clock.now_ms(), event, detail, submission_id)
        self.position.log.append(attempt)


def _missing(known: BidderView, told: BidderView) -> list[Receipt]:
    held = {receipt.signature for receipt in told.receipts}
    return [receipt for receipt in known.receipts if receipt.signature not in held]


def _listed(position: AnyPosition, bids: Mapping[str, Any]) -> str:
    return "; ".join(f"{key}: {position.facts(key).text(bid)}" for key, bid in bids.items())
