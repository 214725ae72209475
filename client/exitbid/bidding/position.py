"""A bidder's position: what the server has confirmed, and everything that it has not.

Nothing here waits or does I/O. A user's action changes only the drafts, the outbox and the notes
of telephone calls; what is confirmed changes only in `take_view` and `take_receipt`.
"""

from collections import deque
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from exitbid.bidding.bid_table import BidRow, Edit, ParsedBid
from exitbid.bidding.local_state import Draft, LocalState, Outgoing, PlanSnapshot, Telephoned
from exitbid.bidding.presenter import BidPresenter, UnitState, is_over
from exitbid.bidding.returned import ALREADY_COUNTED
from exitbid.bidding.rows import build_row
from exitbid.common.listeners import Listeners
from exitbid.common.undo import UndoableMap
from exitbid_engine.clock import Clock
from exitbid_engine.problems import Problem
from exitbid_host.protocol.messages import AnyView, Receipt, StandingBid, Submission

_LOG_LINES = 10_000


class Position:
    """A bidder's confirmed bids, drafts and sends in a running auction, as a `BidTable`."""

    def __init__(self, view: AnyView, work: LocalState, presenter: BidPresenter) -> None:
        self.presenter = presenter
        self.changed: Listeners[[Collection[str] | None]] = Listeners()
        self.view = view
        self.estimate: AnyView | None = None
        """The view by the timetable, while the server cannot be heard."""
        self.last_taken_back: Outgoing | None = None
        """The latest send that was taken back in time."""
        self.outbox = {outgoing.submission.id: outgoing for outgoing in work.outbox}
        self.telephoned: dict[str, Telephoned[Any]] = dict(work.telephoned)
        self.plan = work.guide
        self.stores_plan = True
        """False where the store is not encrypted, since a plan holds real prices."""
        self.log = deque(work.log, maxlen=_LOG_LINES)
        self.disowned = work.disowned
        self._drafts = UndoableMap(work.drafts)
        self.server_view = view
        """As the server sent it, without the receipts that came after it."""
        self._early_receipts: list[Receipt[Any]] = list(work.receipts)
        self._cmus = {cmu.cmu_id: cmu for cmu in view.cmus}
        self._readings: dict[str, ParsedBid[Any]] = {}
        self.faulty: set[str] = set()
        """CMUs whose draft breaks a rule. Kept up, so that no key looks through every draft."""
        self.returned: dict[str, Problem] = {}
        """Why each draft that came back from a send did so."""
        self._rows: dict[str, BidRow] = {}
        self._sent: dict[str, Any] = {}
        self._held: dict[str, Any] = {}
        self._taken_back: set[str] = set()
        self._is_past_last_close = False
        self._in_force: tuple[Receipt[Any], ...] = ()
        self._settled: list[Receipt] = []
        self._rebuild()

    @property
    def auction(self) -> Any:
        return self.view.auction

    @property
    def cmus(self) -> tuple[Any, ...]:
        return self.view.cmus

    @property
    def drafts(self) -> Mapping[str, Draft]:
        return self._drafts.values

    @property
    def readings(self) -> Mapping[str, ParsedBid[Any]]:
        """The engine's verdict on each draft."""
        return self._readings

    @property
    def unconfirmed(self) -> Collection[str]:
        """CMUs with a bid that was sent or telephoned, and does not count as far as we know."""
        return {*self._sent, *self._held, *self.telephoned}

    @property
    def expected(self) -> AnyView:
        """The estimate while there is one, and otherwise the server's word."""
        return self.estimate or self.view

    @property
    def in_doubt(self) -> list[Outgoing]:
        """A send that awaits approval is not in doubt, unless the user has since withdrawn it."""
        held = {each.submission.id for each in self.view.awaiting_approval}
        return [each for key, each in self.outbox.items() if key not in held or each.is_withdrawn]

    def listed(self, bids: Mapping[str, Any]) -> str:
        """`A: exit £30.00; B: no bid`."""
        return "; ".join(f"{key}: {self.unit_state(key).text(bid)}" for key, bid in bids.items())

    def local_state(self) -> LocalState:
        return LocalState(
            drafts=dict(self.drafts),
            outbox=tuple(self.outbox.values()),
            receipts=self._in_force,
            telephoned=dict(self.telephoned),
            guide=self.plan if self.stores_plan else None,
            log=tuple(self.log),
            disowned=self.disowned,
        )

    def standing(self, cmu_id: str) -> StandingBid[Any]:
        return self.view.bids.get(cmu_id) or StandingBid(self.presenter.rules.no_bid)

    def unit_state(self, cmu_id: str) -> UnitState:
        return self._state_with(cmu_id, self.drafts.get(cmu_id), self._readings.get(cmu_id))

    def _state_with(self, cmu_id: str, draft: Draft | None, reading: ParsedBid | None) -> UnitState:
        return UnitState(
            self.presenter,
            self.view,
            self._cmus[cmu_id],
            self.standing(cmu_id),
            draft,
            reading,
            self._sent.get(cmu_id),
            self._held.get(cmu_id),
            self.telephoned.get(cmu_id),
            self.plan,
            self.estimate,
            cmu_id in self._taken_back,
            self._is_past_last_close,
        )

    def row(self, cmu_id: str) -> BidRow:
        if cmu_id not in self._rows:
            self._rows[cmu_id] = build_row(self.unit_state(cmu_id))
        return self._rows[cmu_id]

    def preview(self, edit: Edit, *more: Edit) -> BidRow:
        draft = self.drafts.get(edit.cmu_id)
        for each in (edit, *more):
            draft = self._edited(draft, each)
        reading = self._read(edit.cmu_id, draft) if draft else None
        return build_row(self._state_with(edit.cmu_id, draft, reading))

    # What the user does

    def edit(self, edits: Iterable[Edit]) -> None:
        changes: dict[str, Draft | None] = {}
        for edit in edits:
            draft = changes.get(edit.cmu_id, self.drafts.get(edit.cmu_id))
            changes[edit.cmu_id] = self._edited(draft, edit)
        self._drafts.change(changes)
        self._refresh(changes)

    def edits_for(self, cmu_id: str, bid: Any) -> list[Edit]:
        return [Edit(cmu_id, field, text) for field, text in self.presenter.texts(bid).items()]

    def discard(self, cmu_ids: Iterable[str]) -> None:
        changes = dict.fromkeys(cmu_ids)
        self._drafts.change(changes)
        self._refresh(changes)

    def undo(self) -> None:
        self._refresh(self._drafts.undo())

    def redo(self) -> None:
        self._refresh(self._drafts.redo())

    def follow(self, plan: PlanSnapshot | None) -> None:
        self.plan = plan
        self._rebuild()

    def put_in_outbox(self, submission: Submission) -> None:
        drafts = {change.cmu_id: self.drafts[change.cmu_id] for change in submission.changes}
        self.outbox[submission.id] = Outgoing(submission, drafts, released=False)
        self._drafts.overwrite(dict.fromkeys(drafts))
        self._rebuild()

    def release(self, submission_id: str) -> None:
        self.outbox[submission_id] = replace(self.outbox[submission_id], released=True)

    def take_back(self, submission_id: str) -> None:
        self.outbox[submission_id] = replace(self.outbox[submission_id], taken_back=True)
        self._rebuild()

    def redraft_taken_back(self) -> None:
        """Makes drafts of the send that was last taken back, so that it can be corrected."""
        outgoing, self.last_taken_back = self.last_taken_back, None
        if outgoing:
            self.edit(
                Edit(cmu_id, field, text)
                for cmu_id in outgoing.not_telephoned
                if cmu_id not in self.drafts
                for field, text in outgoing.drafts[cmu_id].texts.items()
            )

    def note_typing(self, cmu_id: str) -> None:
        """A price that is still in the editor is already a second thought about a send."""
        if self._mark_typed_over([cmu_id]):
            self.changed.notify([cmu_id])

    def note_telephoned(self, bids: Mapping[str, Any], receipt_numbers: str = "") -> None:
        """A draft that says something else than was telephoned is kept."""
        for cmu_id, bid in bids.items():
            self.telephoned[cmu_id] = Telephoned(bid, receipt_numbers=receipt_numbers)
        self._drafts.overwrite(
            {key: self._unlike(self.drafts[key], [bids[key]]) for key in bids if key in self.drafts}
        )
        for submission_id, outgoing in self.outbox.items():
            before = outgoing.telephoned_since
            called = (key for key in outgoing.drafts if key in bids or key in before)
            self.outbox[submission_id] = replace(outgoing, telephoned_since=tuple(called))
        self._rebuild()

    def redraft_telephoned(self, cmu_ids: Iterable[str]) -> None:
        """Makes drafts of telephoned bids that the server turned out not to hold."""
        notes = {cmu_id: self.telephoned.pop(cmu_id) for cmu_id in tuple(cmu_ids)}
        self._rebuild()
        self.edit(
            edit
            for cmu_id, note in notes.items()
            for edit in self.edits_for(cmu_id, note.bid)
            if edit.field not in self._typed_since_the_call(cmu_id)
        )

    def assume(self, clock: Clock | None, *, is_past_last_close: bool = False) -> None:
        """Puts the rows into words by an estimated clock or, given None, by the server's."""
        before = self.estimate.clock if self.estimate else None, self._is_past_last_close
        if (clock, is_past_last_close) != before:
            self._is_past_last_close = is_past_last_close
            self.estimate = self.presenter.view_at(self.view, clock) if clock else None
            self._rows.clear()
            self.changed.notify(None)

    # What the server says

    def take_view(self, view: AnyView) -> None:
        if view.revision > self.server_view.revision:
            self.server_view, self.estimate = view, None
            self._rebuild()

    def take_restored_view(self, view: AnyView, lost: Collection[Receipt], why: Problem) -> None:
        """The server has gone back to a backup. This person's lost bids become drafts again."""
        before, self.server_view, self._early_receipts = self.view, view, []
        self.estimate = None
        self.disowned += tuple(each for each in lost if each not in self.disowned)
        numbers = {receipt.number for receipt in lost}
        for key, outgoing in self.outbox.items():
            if any(before.bids[cmu_id].receipt_number in numbers for cmu_id in outgoing.drafts):
                self.outbox[key] = replace(outgoing, replaces_lost_bid=True)
        own = {receipt.number for receipt in lost if receipt.person == view.person}
        restored = {}
        for cmu_id, was in before.bids.items():
            if was.receipt_number in own and cmu_id not in self.telephoned:
                texts = dict(self.presenter.texts(was.bid))
                if cmu_id in self._sent and cmu_id not in self._taken_back:
                    texts.update(self.presenter.texts(self._sent[cmu_id]))
                texts.update(self.drafts[cmu_id].texts if cmu_id in self.drafts else {})
                restored[cmu_id] = Draft(texts, view.bids[cmu_id].version, why)
        self._drafts.overwrite(restored)
        self._rebuild()

    def take_receipt(self, receipt: Receipt[Any]) -> None:
        """A number that is taken means that the server has gone back. Its view will say how."""
        if all(receipt.number != held.number for held in self.view.receipts):
            self._early_receipts.append(receipt)
            self._rebuild()

    def take_settled(self) -> list[Receipt]:
        """The receipts that have emptied a place in the outbox since this was last asked."""
        settled, self._settled = self._settled, []
        return settled

    def take_refusal(self, submission_id: str, problems: tuple[Problem, ...]) -> None:
        """Turns a submission back into drafts, but for what the user has since said otherwise."""
        outgoing = self.outbox.pop(submission_id)
        if outgoing.taken_back:
            self.last_taken_back = outgoing
            self._rebuild()
            return
        own = {problem.cmu_id: problem for problem in problems}
        general = own.get(None) or Problem(
            "sent-together",
            f"It was sent together with {problems[0].cmu_id}, and a send is all or nothing.",
            brief=f"Sent with {problems[0].cmu_id}, which failed",
        )
        restored = {}
        for cmu_id in outgoing.not_telephoned:
            draft, newer = outgoing.drafts[cmu_id], self.drafts.get(cmu_id)
            texts = {**draft.texts, **(newer.texts if newer else {})}
            restored[cmu_id] = Draft(texts, draft.base_version, own.get(cmu_id, general))
        self._drafts.overwrite(restored)
        self._rebuild()

    def check_telephoned(self, notes: Mapping[str, Telephoned]) -> None:
        """Compares notes with a view that was asked for after they were made."""
        checked = {
            cmu_id: note
            for cmu_id, note in notes.items()
            if self.telephoned.get(cmu_id) is note and not self._is_undecided(cmu_id, note)
        }
        before = dict(self.telephoned)
        for cmu_id, note in checked.items():
            if self.standing(cmu_id).bid == note.bid:
                del self.telephoned[cmu_id]
            elif not note.contradicted:
                self.telephoned[cmu_id] = replace(note, contradicted=True)
        if self.telephoned != before:
            self._rebuild()

    # What follows from all that

    def _typed_since_the_call(self, cmu_id: str) -> set[str]:
        live = (each for each in self.outbox.values() if not each.taken_back)
        later = (each.drafts for each in live if cmu_id not in each.telephoned_since)
        drafts = (each[cmu_id] for each in (self.drafts, *later) if cmu_id in each)
        return {field for draft in drafts for field in draft.texts}

    def _is_undecided(self, cmu_id: str, note: Telephoned) -> bool:
        """An older send may yet land on top of the call, or the call awaits a second person."""
        if self.standing(cmu_id).bid == note.bid:
            return cmu_id in self._sent
        held = (_bids_of([each.submission]) for each in self.view.awaiting_approval)
        return any(bids.get(cmu_id) == note.bid for bids in held)

    def _edited(self, draft: Draft | None, edit: Edit) -> Draft | None:
        text = self.presenter.tidy(self._cmus[edit.cmu_id], edit.field, edit.text)
        texts = {**(draft.texts if draft else {}), edit.field: text}
        base_version = draft.base_version if draft else self.standing(edit.cmu_id).version
        return self._without_unchanged(edit.cmu_id, Draft(texts, base_version))

    def _without_unchanged(self, cmu_id: str, draft: Draft) -> Draft | None:
        # While a bid is in doubt, typing the confirmed price again is a real change of mind.
        note = self.telephoned.get(cmu_id)
        unconfirmed = (note.bid if note else None, self._sent.get(cmu_id), self._held.get(cmu_id))
        return self._unlike(draft, [self.standing(cmu_id).bid, *filter(None, unconfirmed)])

    def _unlike(self, draft: Draft, bids: Iterable[Any]) -> Draft | None:
        """The part of a draft that differs from any of the bids."""
        others = [self.presenter.texts(bid) for bid in bids]
        texts = {
            field: text
            for field, text in draft.texts.items()
            if any(text != other[field] for other in others)
        }
        return Draft(texts, draft.base_version, draft.returned) if texts else None

    def _read(self, cmu_id: str, draft: Draft) -> ParsedBid[Any]:
        standing = self.standing(cmu_id).bid
        reading = self.presenter.read(self.view, self._cmus[cmu_id], draft.texts, standing)
        if is_over(self.view):
            message = "The auction ended before this draft was sent."
            ended = Problem("auction-ended", message, cmu_id, brief="The auction has ended")
            return replace(reading, errors=(ended,))
        return reading

    def _rebuild(self) -> None:
        known = {receipt.number for receipt in self.server_view.receipts}
        early = {r.number: r for r in self._early_receipts if r.number not in known}
        self._early_receipts = list(early.values())
        self.view = _with_receipts(self.server_view, self._early_receipts)
        for receipt in self.view.receipts if self.outbox else ():
            if outgoing := self.outbox.pop(receipt.submission.id, None):
                self._settle(outgoing, receipt)
        numbers = {standing.receipt_number for standing in self.view.bids.values()}
        self._in_force = tuple(each for each in self.view.receipts if each.number in numbers)
        self._sent = _bids_of(outgoing.submission for outgoing in self.outbox.values())
        self._taken_back = {key for o in self.outbox.values() if o.taken_back for key in o.drafts}
        self._rebase_on_calls()
        if self.estimate:
            self.estimate = self.presenter.view_at(self.view, self.estimate.clock)
        self._held = _bids_of(held.submission for held in self.view.awaiting_approval)
        trimmed = {key: self._without_unchanged(key, draft) for key, draft in self.drafts.items()}
        self._drafts.overwrite({k: v for k, v in trimmed.items() if v != self.drafts[k]})
        self._readings, self.faulty, self.returned = {}, set(), {}
        self._check(self.drafts)
        self._mark_typed_over(self.drafts)
        self._rows.clear()
        self.changed.notify(None)

    def _mark_typed_over(self, cmu_ids: Collection[str]) -> bool:
        """It is for good: discarding the draft later does not revive the send."""
        fresh = [
            key
            for key, outgoing in self.outbox.items()
            if not outgoing.typed_over and any(cmu_id in outgoing.drafts for cmu_id in cmu_ids)
        ]
        self.outbox.update({key: replace(self.outbox[key], typed_over=True) for key in fresh})
        return bool(fresh)

    def _settle(self, outgoing: Outgoing, receipt: Receipt[Any]) -> None:
        self._settled.append(receipt)
        self._rebase_drafts(receipt)
        for cmu_id in outgoing.not_telephoned:
            # Sent after any call about this CMU, it is the bidder's last word on it.
            self.telephoned.pop(cmu_id, None)
            if self.standing(cmu_id).receipt_number == receipt.number:
                self._offer_to_undo(cmu_id, outgoing, receipt)

    def _offer_to_undo(self, cmu_id: str, outgoing: Outgoing, receipt: Receipt[Any]) -> None:
        """A send that was taken back or typed over has counted, so what was meant is a draft."""
        texts = dict(self.drafts[cmu_id].texts) if cmu_id in self.drafts else {}
        if outgoing.taken_back:
            earlier = (each.submission for each in self.view.receipts[: receipt.number - 1])
            bid = _bids_of(earlier).get(cmu_id, self.presenter.rules.no_bid)
            texts = {**self.presenter.texts(bid), **texts}
        if texts:
            self._drafts.overwrite(
                {cmu_id: Draft(texts, self.standing(cmu_id).version, ALREADY_COUNTED)}
            )

    def _rebase_on_calls(self) -> None:
        """Nor is the user's own telephone bid a colleague's change."""
        for cmu_id, note in self.telephoned.items():
            standing, draft = self.standing(cmu_id), self.drafts.get(cmu_id)
            if draft and standing.bid == note.bid and draft.base_version != standing.version:
                self._drafts.overwrite({cmu_id: replace(draft, base_version=standing.version)})

    def _rebase_drafts(self, own: Receipt[Any]) -> None:
        """This desktop's own accepted bid is not a colleague's change."""
        self._drafts.overwrite(
            {
                change.cmu_id: replace(draft, base_version=change.replaces_version + 1)
                for change in own.submission.changes
                if (draft := self.drafts.get(change.cmu_id))
            }
        )

    def _check(self, cmu_ids: Iterable[str]) -> None:
        for cmu_id in cmu_ids:
            self._rows.pop(cmu_id, None)
            self.faulty.discard(cmu_id)
            self.returned.pop(cmu_id, None)
            if (draft := self.drafts.get(cmu_id)) is None:
                self._readings.pop(cmu_id, None)
                continue
            self._readings[cmu_id] = reading = self._read(cmu_id, draft)
            if reading.errors:
                self.faulty.add(cmu_id)
            if draft.returned:
                self.returned[cmu_id] = draft.returned

    def _refresh(self, cmu_ids: Collection[str]) -> None:
        self._check(cmu_ids)
        self._mark_typed_over([cmu_id for cmu_id in cmu_ids if cmu_id in self.drafts])
        if cmu_ids:
            self.changed.notify(cmu_ids)


def _bids_of(submissions: Iterable[Submission[Any]]) -> dict[str, Any]:
    return {change.cmu_id: change.bid for each in submissions for change in each.changes}


def _with_receipts(view: AnyView, receipts: Collection[Receipt]) -> AnyView:
    if not receipts:
        return view
    bids = dict(view.bids)
    for receipt in receipts:
        for change in receipt.submission.changes:
            version = change.replaces_version + 1
            if version > bids[change.cmu_id].version:
                bids[change.cmu_id] = StandingBid(change.bid, version, receipt.number)
    accepted = {receipt.submission.id for receipt in receipts}
    return replace(
        view,
        bids=bids,
        receipts=tuple(sorted((*view.receipts, *receipts), key=lambda receipt: receipt.number)),
        awaiting_approval=tuple(
            held for held in view.awaiting_approval if held.submission.id not in accepted
        ),
    )
