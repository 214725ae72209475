"""Keeps a `Position` saved, sent and up to date. One thread owns it and calls `tick`."""

from collections.abc import Callable, Mapping
from functools import partial

from exitbid.bidding.clocks import AuctionTime, steady_ms, wall_ms
from exitbid.bidding.contact import Contact
from exitbid.bidding.documents import Saver
from exitbid.bidding.gateway import Gateway, NoAnswer
from exitbid.bidding.listeners import Listeners
from exitbid.bidding.meaning import prices_text
from exitbid.bidding.position import Position
from exitbid.bidding.review import Review, review_of
from exitbid.bidding.runner import Lane, Runner
from exitbid.bidding.store import Store
from exitbid.bidding.work import WORK_DOCUMENT, Attempt, Outgoing, Telephoned
from exitbid_engine.gb.bids import Bid
from exitbid_engine.gb.commands import why_closed
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.protocol import Answer, AwaitingApproval, Receipt, Refused, Submission, Update

RETRY_MS = 1_000


class Session:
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
        self.contact = Contact(steady, last_heard_host_ms)
        self.saver = Saver(store, WORK_DOCUMENT, runner, position.work)
        self.contact_changed: Listeners[[]] = Listeners()
        self.answered: Listeners[[Answer]] = Listeners()
        """Told how each send ended. One that returned to the drafts unanswered is `Refused`."""
        self._steady = steady
        self._busy: set[str] = set()
        self._watching = self._closed = self._offline = False
        self._needs_whole_view = True
        self._watch_after_ms = self._ask_after_ms = steady()
        position.changed.add(lambda _: self.saver.save())

    def tick(self) -> None:
        """Call several times a second: it listens to the host and chases doubtful sends."""
        if self._closed:
            return
        if not self._watching and self._steady() >= self._watch_after_ms:
            self._watch()
        if self._steady() >= self._ask_after_ms:
            held = {each.submission.id for each in self.position.view.awaiting_approval}
            for submission_id in [*self.position.outbox]:
                if submission_id not in self._busy | held:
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
        self._log("Sending", _listed({c.cmu_id: c.bid for c in submission.changes}), submission.id)
        self.position.put_in_outbox(submission)
        self.saver.save(then=partial(self._stored, submission))

    def note_telephoned(self, bids: Mapping[str, Bid]) -> None:
        """Records bids that the auctioneer has read back."""
        self._log("Telephoned", _listed(bids))
        self._needs_whole_view = True
        self.position.note_telephoned(bids)

    def close(self) -> None:
        """Stops talking to the host. The outbox is taken up again by the next session."""
        self._closed = True
        self.saver.flush()

    # Sending

    def _stored(self, submission: Submission, on_disk: bool) -> None:
        if self._closed:
            return
        if on_disk:
            self._request(submission.id, partial(self.gateway.submit, submission))
            return
        self._busy.discard(submission.id)
        message = f"Nothing was sent, because it could not be saved first: {self.saver.problem}."
        self._return(submission.id, (Problem("not-saved", message, brief="Could not be saved"),))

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
        def ask() -> Answer | Update:
            return self.gateway.look_up(submission_id) or self.gateway.watch(None)

        def told(reply: Answer | Update) -> None:
            if not isinstance(reply, Update):
                self._take_answer(submission_id, None, reply)
                return
            self._busy.discard(submission_id)
            self._take_update({}, reply)
            if not self._closed and (outgoing := self.position.outbox.get(submission_id)):
                self._send_again_or_abandon(outgoing)

        self._busy.add(submission_id)
        self.runner.run(Lane.SEND, ask, told, partial(self._unanswered, submission_id))

    def _send_again_or_abandon(self, outgoing: Outgoing) -> None:
        submission = outgoing.submission
        if why := self._why_stale(outgoing):
            # The first copy may still be on its way, so the host must close the id.
            self._request(submission.id, partial(self.gateway.abandon, submission.id), why)
        else:
            self._log("Sending again", "The host had not received it.", submission.id)
            self._request(submission.id, partial(self.gateway.submit, submission))

    def _why_stale(self, outgoing: Outgoing) -> Problem | None:
        if outgoing.replaced_by_telephone:
            message = "It never reached the host, and you have since bid by telephone."
            return Problem("replaced-by-telephone", message, brief="Replaced by a telephone bid")
        submission, view = outgoing.submission, self.position.view
        if closed := why_closed(view.clock, submission.round_number, self.clock.now_ms()):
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
        if isinstance(answer, Receipt):
            self._log("Receipt", f"Receipt {answer.number}.", submission_id)
            self.position.take_receipt(answer)
            self.saver.save()
            self.answered.notify(answer)
        elif isinstance(answer, AwaitingApproval):
            self._ask_after_ms = self._steady() + RETRY_MS
            self._log("Awaiting approval", "", submission_id)
            self.answered.notify(answer)
        else:
            self._return(submission_id, (why,) if why else answer.problems)
        self.tick()

    def _return(self, submission_id: str, problems: tuple[Problem, ...]) -> None:
        if submission_id in self.position.outbox:
            self._log("Not placed", " ".join(p.message for p in problems), submission_id)
            self.position.take_refusal(submission_id, problems)
            self.answered.notify(Refused(problems))

    def _unanswered(self, submission_id: str, error: Exception) -> None:
        self._busy.discard(submission_id)
        self._ask_after_ms = self._steady() + RETRY_MS
        if not self._closed:
            self._log("No answer", str(error), submission_id)
            self.saver.save()
            self._failed(error)

    # Listening

    def _watch(self) -> None:
        whole = self._needs_whole_view or self._offline
        after_revision = None if whole else self.position.view.revision
        notes = dict(self.position.telephoned)
        self._watching, self._needs_whole_view = True, False

        def done(update: Update) -> None:
            self._watching = False
            self._take_update(notes, update)

        def failed(error: Exception) -> None:
            self._watching = False
            self._watch_after_ms = self._steady() + RETRY_MS
            self._failed(error)

        self.runner.run(Lane.WATCH, partial(self.gateway.watch, after_revision), done, failed)

    def _take_update(self, notes: Mapping[str, Telephoned], update: Update) -> None:
        if self._closed:
            return
        self.clock.observe(update.host_time_ms)
        self.contact.heard(update.host_time_ms)
        if update.view:
            waiting = set(self.position.outbox) - self._busy
            self.position.take_view(update.view)
            for receipt in update.view.receipts if waiting else ():
                if receipt.submission.id in waiting - set(self.position.outbox):
                    self._log("Receipt", f"Receipt {receipt.number}.", receipt.submission.id)
                    self.saver.save()
                    self.answered.notify(receipt)
        if notes:
            self.position.check_telephoned(notes)
        self._note_contact()

    def _failed(self, error: Exception) -> None:
        if self._closed:
            return
        self.contact.failed(str(error))
        self._note_contact()
        if not isinstance(error, NoAnswer):
            raise error

    def _note_contact(self) -> None:
        problem = self.contact.problem
        if (problem is not None) != self._offline:
            self._offline = problem is not None
            self._log("Offline" if problem else "Back online", problem or "")
            self.saver.save()
            self.contact_changed.notify()

    def _log(self, event: str, detail: str, submission_id: str = "") -> None:
        attempt = Attempt(wall_ms(), self.clock.now_ms(), event, detail, submission_id)
        self.position.log.append(attempt)


def _listed(bids: Mapping[str, Bid]) -> str:
    return "; ".join(f"{cmu_id}: {prices_text(bid)}" for cmu_id, bid in bids.items())
