"""Remembers what a person did and saw, apart from the session, and holds the desktop to it."""

from dataclasses import dataclass

from exitbid.bidding.bid_table import Tone
from tests.faults.markets import CMU_IDS


@dataclass
class _Memory:
    value: object
    after_version: int = 0
    saved: bool = False
    later_sends: tuple = ()


class Witness:
    def __init__(self, events, server):
        self._events, self._server = events, server
        self._typed, self._telephoned, self._sent, self._seen = {}, {}, {}, {}
        self.sent_at = {}
        """By submission: its place in the trace, which orders things even when clocks jump."""
        self.not_placed = {}
        """By submission: the place in the trace where the user was told so."""
        self._taken_back, self._drafted = set(), set()
        self._view = self._texts = None
        self._restoration, self._disowned = None, set()

    def typed(self, position, cmu_id, field, text):
        standing = position.standing(cmu_id)
        self._typed[cmu_id, field] = _Memory(text, standing.version)
        bids = [standing.bid, *(change.bid for change in _in_doubt(position, cmu_id))]
        if all(self._texts(bid)[field] == text for bid in bids):
            del self._typed[cmu_id, field]  # It changes nothing, so it is no draft.

    def discarded(self, cmu_id):
        self._typed = {key: each for key, each in self._typed.items() if key[0] != cmu_id}

    def sent(self, position, submission):
        self.sent_at[submission.id] = len(self._events.trace)
        self._sent[submission.id] = _Memory(submission)
        for change in submission.changes:
            if call := self._telephoned.get(change.cmu_id):
                call.later_sends += (submission.id,)

    def took_back(self, position, submission):
        self._taken_back.add(submission.id)
        for change in submission.changes:
            draft = position.drafts.get(change.cmu_id)
            for field in self._texts(change.bid).keys() - (draft.texts.keys() if draft else ()):
                self._typed.pop((change.cmu_id, field), None)

    def telephoned(self, position, bids):
        self._telephoned.update({cmu_id: _Memory(bid) for cmu_id, bid in bids.items()})
        self._typed = {
            (cmu_id, field): typed
            for (cmu_id, field), typed in self._typed.items()
            if cmu_id not in bids or not self._is_replaced(position, cmu_id, field, typed, bids)
        }

    def redrafted(self, cmu_ids):
        for cmu_id in cmu_ids:
            self._telephoned.pop(cmu_id, None)

    def went_down(self, saved):
        """A crash may lose what the desktop was still writing, or had said it could not write."""
        self._view = None
        for memories in (self._typed, self._telephoned, self._sent, self._seen):
            for key in [key for key, each in memories.items() if not (saved or each.saved)]:
                del memories[key]

    def check(self, position, saved):
        self._texts = position.presenter.texts
        # A restored server that cannot write goes back before it can record that it was restored.
        disowned = set(position.disowned)
        if position.view.restoration != self._restoration or disowned - self._disowned:
            self._restoration = position.view.restoration
            self._disowned |= disowned
            self._seen.clear()
            for (cmu_id, _), typed in self._typed.items():
                typed.after_version = min(typed.after_version, position.standing(cmu_id).version)
            if self._view:
                self._check_lost_bids(position, self._view)
        self._view, self._drafted = position.view, {*position.drafts, *position.unconfirmed}
        self._check_confirmed(position)
        self._check_sends(position)
        self._check_typing(position)
        self._check_calls(position)
        for memories in (self._typed, self._telephoned, self._sent, self._seen) if saved else ():
            for memory in memories.values():
                memory.saved = True

    def check_rows(self, position):
        for cmu_id in CMU_IDS:
            row, bid = position.row(cmu_id), position.standing(cmu_id).bid
            for field, stands in self._texts(bid).items():
                if row.state.tone is Tone.GOOD or row.cells[field].tone is Tone.PLAIN:
                    shown = row.cells[field].text
                    assert shown == stands or position.view.result, (
                        f"{cmu_id} shows {shown} as confirmed, and the host has not confirmed it."
                    )

    def _check_confirmed(self, position):
        for cmu_id in CMU_IDS:
            standing, seen = position.standing(cmu_id), self._seen.get(cmu_id)
            if seen and seen.value == standing:
                continue
            assert not seen or standing.version > seen.value.version, (
                f"{cmu_id} went back to an older bid than the one that was confirmed."
            )
            confirmed = [(0, position.presenter.rules.no_bid)] + [
                (change.replaces_version + 1, change.bid)
                for receipt in self._server.acknowledged
                for change in receipt.submission.changes
                if change.cmu_id == cmu_id
            ]
            assert (standing.version, standing.bid) in confirmed, (
                f"{cmu_id} shows {standing.bid} as confirmed, and the host has not confirmed it."
            )
            self._seen[cmu_id] = _Memory(standing)

    def _check_lost_bids(self, position, before):
        """The user's own bid that a restoration lost must come back to be placed again."""
        lost = [each for each in before.receipts if each not in position.view.receipts]
        own = {each.number for each in lost if each.person == before.person}
        # A draft that says what the backup holds has nothing left to change.
        in_hand = {*position.drafts, *self._drafted, *position.unconfirmed, *self._telephoned}
        for cmu_id, was in before.bids.items():
            if was.receipt_number in own and was.bid != position.standing(cmu_id).bid:
                assert cmu_id in in_hand, f"A restoration lost {cmu_id}, and it is no draft."

    def _check_sends(self, position):
        for submission_id in self._sent.keys() - position.outbox.keys():
            del self._sent[submission_id]
            said = {line.event for line in position.log if line.submission_id == submission_id}
            assert said & {"Receipt", "Not placed"}, "A send ended, and the log does not say how."
            if "Not placed" in said:
                self.not_placed[submission_id] = len(self._events.trace)
            if submission_id in self._taken_back:
                when = "in time" if "Not placed" in said else "too late"
                self._events.counts[f"taken back {when}"] += 1

    def _check_typing(self, position):
        for (cmu_id, field), typed in list(self._typed.items()):
            draft = position.drafts.get(cmu_id)
            if draft and draft.texts.get(field) == typed.value:
                continue
            outgoing = _in_doubt(position, cmu_id)
            if any(self._texts(change.bid)[field] == typed.value for change in outgoing):
                continue
            placed = _changes((receipt.submission for receipt in position.view.receipts), cmu_id)
            since = [c.bid for c in placed if c.replaces_version >= typed.after_version]
            stands = [] if outgoing else [position.standing(cmu_id).bid]
            assert any(self._texts(bid)[field] == typed.value for bid in since + stands), (
                f"The {field} typed for {cmu_id}, {typed.value!r}, was silently lost."
            )
            del self._typed[cmu_id, field]

    def _check_calls(self, position):
        for cmu_id in self._telephoned.keys() - position.telephoned.keys():
            call = self._telephoned.pop(cmu_id)
            if any(each.submission.id in call.later_sends for each in position.view.receipts):
                continue
            in_doubt = _in_doubt(position, cmu_id)
            standing = position.standing(cmu_id)
            can_land = any(change.replaces_version == standing.version for change in in_doubt)
            assert standing.bid == call.value, (
                f"{cmu_id} is not as telephoned, and nothing says so."
            )
            assert not can_land, f"{cmu_id} shows as telephoned while an older send can still land."

    def _is_replaced(self, position, cmu_id, field, typed, bids):
        """A call replaces what was read out in it, and what had been sent before it."""
        replaced = (bids[cmu_id], *(change.bid for change in _in_doubt(position, cmu_id)))
        return any(self._texts(bid)[field] == typed.value for bid in replaced)


def _in_doubt(position, cmu_id):
    return _changes((each.submission for each in position.outbox.values()), cmu_id)


def _changes(submissions, cmu_id):
    return [change for each in submissions for change in each.changes if change.cmu_id == cmu_id]
