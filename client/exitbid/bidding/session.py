"""Keeps a `Position` saved, sent and up to date. One thread owns it and calls `tick`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, TypeVar

from exitbid.bidding.estimate import estimated_clock
from exitbid.bidding.local_state import LOCAL_STATE_DOCUMENT, Attempt, Outgoing, Telephoned
from exitbid.bidding.position import Position
from exitbid.bidding.returned import (
    INTERRUPTED,
    REPLACED_BY_TELEPHONE,
    TAKEN_BACK,
    TYPED_OVER,
    not_saved,
    receipts_lost,
    why_stale,
)
from exitbid.bidding.review import Review, review_of
from exitbid.common.clocks import AuctionTime
from exitbid.common.listeners import Listeners
from exitbid.common.runner import Lane, Runner
from exitbid.connection.gateway import Gateway, NoAnswer
from exitbid.connection.state import Asked, ConnectionState
from exitbid.storage.documents import Saver, Store
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.clocks import steady_ms, wall_ms
from exitbid_host.protocol.messages import Answer, BidderView, Receipt, Refused, Update

T = TypeVar("T")

RETRY_MS = 1_000
LATE_MS = 5_000
"""After this long with no answer the user is warned and a new try starts. The first runs on."""
_LONGEST_POLL_MS = 11_000
_MOST_WAITS = 2
_OVERDUE_MS = 3_000
_DISK_STALLED = "The disk has not answered"


class _Known(NamedTuple):
    """What the desktop knew as it asked. An answer to that question cannot know less."""

    view: BidderView
    restorations: int
    notes: Mapping[str, Telephoned]
    asked: Asked


@dataclass(slots=True)
class _Tries:
    """The requests about one send: when the next is due, and how many are still out."""

    due_ms: int
    running: int = 0

    def start(self, now_ms: int) -> None:
        # Each that is still out lengthens the wait, so that tries do not choke a slow line.
        self.due_ms = now_ms + LATE_MS * min(self.running + 1, _MOST_WAITS)
        self.running += 1

    def finish(self, again_ms: int) -> None:
        self.running -= 1
        self.due_ms = min(self.due_ms, again_ms)


class Session:
    """One bidder's dealings with the server."""

    def __init__(
        self,
        position: Position,
        gateway: Gateway,
        store: Store,
        runner: Runner,
        clock: AuctionTime,
        last_heard_host_ms: int | None = None,
        steady: Callable[[], int] = steady_ms,
    ) -> None:
        self.position, self.gateway, self.store = position, gateway, store
        self.runner, self.clock = runner, clock
        self.contact = ConnectionState(steady, last_heard_host_ms)
        self.saver = Saver(store, LOCAL_STATE_DOCUMENT, runner, position.local_state)
        self.contact_changed: Listeners[[]] = Listeners()
        self.answered: Listeners[[Answer]] = Listeners()
        """Told how each send ended. One that returned to the drafts unanswered is `Refused`."""
        self._steady = steady
        self._saving_since_ms: dict[str, int] = {}
        self._chases: dict[str, _Tries] = {}
        self._poll_due_ms = steady()
        self._polls_out = 0
        self._newest_poll: _Known | None = None
        """None once it has ended."""
        self._closed = self._is_disk_stalled = False
        self._contact_told: tuple[bool, Problem | None] = (False, None)
        self._needs_whole_view = True
        self._restorations = 0
        position.changed.add(lambda _: self.saver.save())
        if _was_saved_before_restoration(position.view, position.server_view):
            self._take_restored_view(position.server_view)
        self._report_receipts()

    @property
    def save_problem(self) -> str | None:
        """Why what is typed and sent is not reaching the disk."""
        return self.saver.problem or (_DISK_STALLED if self._is_disk_stalled else None)

    def tick(self) -> None:
        """Call several times a second: it listens to the server and chases doubtful sends."""
        if self._closed:
            return
        for submission_id, since_ms in tuple(self._saving_since_ms.items()):
            if self._steady() - since_ms >= LATE_MS:
                self._note_disk(is_stalled=True)
                self._stored(submission_id, on_disk=False)
        self._chase()
        if self._steady() >= self._poll_due_ms:
            self._poll()
        self._note_contact()

    def review(self) -> Review:
        self._estimate()
        return review_of(self.position, self.clock.now_ms())

    def send(
        self,
        reviewed: Review,
        reasons: Mapping[str, str] | None = None,
        *,
        without_saving: bool = False,
    ) -> None:
        """Sends exactly what was reviewed, or raises `Refusal`."""
        current = self.review()
        if current != reviewed:
            message = "The round or a bid changed during the review. Check it again."
            raise Refusal(current.closed or Problem("review-outdated", message))
        submission = reviewed.submission(reasons or {})
        event = "Sending without saving" if without_saving else "Sending"
        bids = {change.cmu_id: change.bid for change in submission.changes}
        self.log(event, self.position.listed(bids), submission.id)
        self._saving_since_ms[submission.id] = self._steady()
        self.position.put_in_outbox(submission)
        if without_saving:
            self._stored(submission.id, on_disk=True)
        else:
            self.saver.save(then=partial(self._save_ended, submission.id))

    def take_back(self, submission_id: str) -> None:
        """Has the server refuse a send in doubt for good, unless it has already counted."""
        outgoing = self.position.outbox.get(submission_id)
        if outgoing and not outgoing.taken_back:
            self.log("Taking back", self.position.listed(outgoing.bids), submission_id)
            self.position.take_back(submission_id)
            self._close_without_waiting()

    def note_telephoned(self, bids: Mapping[str, Any], receipt_numbers: str = "") -> None:
        """Records bids that the auctioneer has read back, and the receipt numbers they gave."""
        receipts = f". Receipt {receipt_numbers}, as read out" if receipt_numbers else ""
        self.log("Telephoned", self.position.listed(bids) + receipts)
        self.position.note_telephoned(bids, receipt_numbers)
        self._close_without_waiting()
        self._check_calls()

    def close(self) -> None:
        """Stops talking to the server. The outbox is taken up again by the next session."""
        self._closed = True
        self.saver.flush()

    def log(self, event: str, detail: str, submission_id: str = "") -> None:
        attempt = Attempt(wall_ms(), self.clock.now_ms(), event, detail, submission_id)
        self.position.log.append(attempt)

    # Sending

    def _save_ended(self, submission_id: str, on_disk: bool) -> None:
        self._note_disk(is_stalled=False)
        self._stored(submission_id, on_disk)

    def _note_disk(self, *, is_stalled: bool) -> None:
        if is_stalled != self._is_disk_stalled:
            self._is_disk_stalled = is_stalled
            self.saver.problem_changed.notify()

    def _stored(self, submission_id: str, on_disk: bool) -> None:
        if self._closed or self._saving_since_ms.pop(submission_id, None) is None:
            return
        if not on_disk:
            self._return(submission_id, (not_saved(self.save_problem),))
            return
        self.position.release(submission_id)
        self.saver.save()
        if self._withdrawn():
            self._close_without_waiting()
        else:
            self._submit(self.position.outbox[submission_id])

    def _in_doubt(self) -> list[str]:
        """Those that may have left. One that is still being saved has not."""
        doubtful = (each.submission.id for each in self.position.in_doubt)
        return [key for key in doubtful if key not in self._saving_since_ms]

    def _withdrawn(self) -> list[str]:
        return [key for key in self._in_doubt() if self.position.outbox[key].is_withdrawn]

    def _close_without_waiting(self) -> None:
        """A try that is still out may be lost on a line that has since come back."""
        for submission_id in self._withdrawn():
            if tries := self._chases.get(submission_id):
                tries.due_ms = self._steady()
        self._chase()

    def _chase(self) -> None:
        """What the user has withdrawn is closed at the server before anything else is sent."""
        self._chases = {key: v for key, v in self._chases.items() if key in self.position.outbox}
        for submission_id in self._withdrawn() or self._in_doubt():
            outgoing, tries = self.position.outbox.get(submission_id), self._tries(submission_id)
            if outgoing is None or self._closed or self._steady() < tries.due_ms:
                continue
            if tries.running:
                self.contact.send_is_late()
            if why := _why_withdrawn(outgoing):
                self._abandon(submission_id, why)
            else:
                self._ask_about(submission_id)

    def _tries(self, submission_id: str) -> _Tries:
        return self._chases.setdefault(submission_id, _Tries(self._steady()))

    def _submit(self, outgoing: Outgoing) -> None:
        submission = outgoing.submission
        taken = partial(self._take_answer, submission.id, None)
        self._request(Lane.SEND, submission.id, partial(self.gateway.submit, submission), taken)

    def _abandon(self, submission_id: str, why: Problem) -> None:
        # The first copy may still be on its way, so the server must close the id.
        taken = partial(self._take_answer, submission_id, why)
        self._request(Lane.SEND, submission_id, partial(self.gateway.abandon, submission_id), taken)

    def _ask_about(self, submission_id: str) -> None:
        known = self._known()._replace(notes={})

        def ask() -> Answer | Update:
            return self.gateway.look_up(submission_id) or self.gateway.watch(None)

        def told(reply: Answer | Update) -> None:
            if isinstance(reply, Update):
                self._take_update(known, reply)
                self._send_again_or_abandon(submission_id, reply.host_time_ms)
            else:
                self._take_answer(submission_id, None, reply)

        self._request(Lane.CHASE, submission_id, ask, told)

    def _send_again_or_abandon(self, submission_id: str, host_time_ms: int) -> None:
        outgoing = self.position.outbox.get(submission_id)
        if outgoing is None or self._closed:
            return
        why = _why_withdrawn(outgoing) or (None if outgoing.released else INTERRUPTED)
        why = why or why_stale(self.position.presenter, self.position.view, outgoing, host_time_ms)
        if why := why or (TYPED_OVER if outgoing.typed_over else None):
            self._abandon(submission_id, why)
        elif not self._withdrawn():
            self._log_once("Sending again", "The server had not received it.", submission_id)
            self._submit(outgoing)

    def _request(
        self, lane: Lane, submission_id: str, call: Callable[[], T], then: Callable[[T], object]
    ) -> None:
        tries = self._tries(submission_id)
        tries.start(self._steady())

        def done(reply: T) -> None:
            tries.finish(self._steady() + RETRY_MS)
            if not self._closed:
                then(reply)

        def failed(error: Exception) -> None:
            tries.finish(self._steady() + RETRY_MS)
            if not self._closed and submission_id in self._in_doubt():
                self._log_once("No answer", str(error), submission_id)
                self.contact.send_failed(str(error))
            self._failed(error)

        self.runner.run(lane, call, done, failed)

    def _take_answer(self, submission_id: str, why: Problem | None, answer: Answer) -> None:
        self._needs_whole_view = True
        self.contact.send_answered()
        outgoing = self.position.outbox.get(submission_id)
        withdrawn = _why_withdrawn(outgoing) if outgoing else None
        if outgoing is None:
            pass  # Another try, or a view, has told of it. The server may have been restored since.
        elif isinstance(answer, Receipt):
            self.position.take_receipt(answer)
            self._report_receipts()
        elif isinstance(answer, Refused):
            why = withdrawn or why
            self._return(submission_id, (why,) if why else answer.problems)
        elif withdrawn:
            self._abandon(submission_id, withdrawn)
        elif self._log_once("Awaiting approval", "", submission_id):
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
            # A call that covered all of it leaves nothing to tell.
            if outgoing.not_telephoned:
                self.answered.notify(Refused(problems))

    def _log_once(self, event: str, detail: str, submission_id: str) -> bool:
        """A line for each second of a long outage would push the sends out of the log."""
        earlier = (a for a in reversed(self.position.log) if a.submission_id == submission_id)
        recent = [each for each, _ in zip(earlier, range(2), strict=False)]
        if any((each.event, each.detail) == (event, detail) for each in recent):
            return False
        self.log(event, detail, submission_id)
        self.saver.save()
        return True

    # Listening

    def _known(self) -> _Known:
        notes = dict(self.position.telephoned)
        return _Known(self.position.view, self._restorations, notes, self.contact.ask())

    def _poll(self) -> None:
        """One that is overdue runs on, and a new one starts beside it."""
        known = self._known()
        lane = Lane.CHASE if self._polls_out else Lane.WATCH
        whole = self._needs_whole_view or bool(self._newest_poll) or not self.contact.is_hearing
        after_revision = None if whole else self.position.view.revision
        expected_ms = (LATE_MS if whole else _LONGEST_POLL_MS) + self.contact.round_trip_ms
        self._poll_due_ms, self._newest_poll = self._steady() + expected_ms, known
        self._needs_whole_view = False
        self._polls_out += 1

        def ended(pause_ms: int) -> None:
            if self._newest_poll is known:
                self._poll_due_ms, self._newest_poll = self._steady() + pause_ms, None
            self._polls_out -= 1

        def done(update: Update) -> None:
            ended(0)
            self._take_update(known, update, was_prompt=whole)

        def failed(error: Exception) -> None:
            ended(RETRY_MS)
            self._needs_whole_view = True
            if not self._closed:
                self.contact.failed(str(error), known.asked)
            self._failed(error)

        self.runner.run(lane, partial(self.gateway.watch, after_revision), done, failed)

    def _check_calls(self) -> None:
        """Asks at once about telephoned bids, which would otherwise wait for a long poll."""
        if self.position.telephoned and not self._closed:
            self._needs_whole_view = True
            if self._newest_poll:
                self._poll()

    def _take_update(self, known: _Known, update: Update, *, was_prompt: bool = False) -> None:
        if self._closed:
            return
        self.clock.observe(update.host_time_ms)
        self.contact.heard(update.host_time_ms, update.trouble, known.asked if was_prompt else None)
        if known.restorations == self._restorations:
            if update.view and _has_gone_back(known.view, update.view):
                self._take_restored_view(update.view)
            elif update.view:
                self.position.take_view(update.view)
            self._report_receipts()
            self.position.check_telephoned(known.notes)
        self._note_contact()

    def _take_restored_view(self, view: BidderView) -> None:
        lost = _missing(self.position.view, view)
        self._restorations += 1
        self._needs_whole_view = True
        why = receipts_lost(view.restoration, lost)
        self.log("Server went back", why.message)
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
            self.contact.nothing_in_doubt()
        self._estimate()
        problem, trouble = self.contact.problem, self.contact.trouble
        (was_offline, had_trouble), now = self._contact_told, (problem is not None, trouble)
        if now == self._contact_told:
            return
        self._contact_told = now
        if was_offline != (problem is not None):
            self.log("Offline" if problem else "Back online", problem or "")
        if trouble and trouble != had_trouble:
            self.log("Server cannot take bids", trouble.message)
        self.saver.save()
        self.contact_changed.notify()

    def _estimate(self) -> None:
        """Silence takes 15 s to count as offline, but a missed change of round tells sooner."""
        clock, now_ms, contact = self.position.view.clock, self.clock.now_ms(), self.contact
        is_overdue = clock.is_due(now_ms - _OVERDUE_MS) and contact.silent_ms >= _OVERDUE_MS
        is_blind = not contact.is_hearing or (is_overdue and not contact.trouble)
        estimate = estimated_clock(clock, now_ms) if is_blind else None
        is_past_last_close = estimate is not None and estimate.is_due(now_ms)
        self.position.assume(estimate, is_past_last_close=is_past_last_close)


def _why_withdrawn(outgoing: Outgoing) -> Problem | None:
    if outgoing.taken_back:
        return TAKEN_BACK
    return REPLACED_BY_TELEPHONE if outgoing.replaced_by_telephone else None


def _has_gone_back(known: BidderView, told: BidderView) -> bool:
    """A copy of a server's folder, or a released server's backup, does not know that it is one."""
    return (
        told.restoration != known.restoration
        or told.revision < known.revision
        or bool(_missing(known, told))
    )


def _was_saved_before_restoration(shown: BidderView, stored: BidderView) -> bool:
    """The view and the receipts are saved apart, so a crash can leave lost receipts on top."""
    restored_at_ms = stored.restoration.restored_at_ms if stored.restoration else 0
    extra = _missing(shown, stored)
    return bool(extra) and all(receipt.accepted_at_ms < restored_at_ms for receipt in extra)


def _missing(known: BidderView, told: BidderView) -> list[Receipt]:
    held = {receipt.signature for receipt in told.receipts}
    return [receipt for receipt in known.receipts if receipt.signature not in held]
