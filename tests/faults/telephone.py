"""Calls to an auctioneer who now and then mishears, by a caller who now and then reuses a code."""

from functools import partial
from itertools import count

from exitbid.connection.gateway import NoAnswer
from exitbid.connection.local import LocalGateway
from exitbid_engine.problems import Refusal
from exitbid_host.actions.desk import AuctioneerService
from exitbid_host.journal.database import Unavailable
from exitbid_host.protocol.messages import BidChange, CodeReport, Refused, Submission, as_telephoned
from tests.faults.markets import PEOPLE


class Telephone:
    def __init__(self, events, server):
        self._events, self._server = events, server
        self._codes = {p: LocalGateway(server.host, p).new_code_sheet().codes for p in PEOPLE}
        self._used = {person: [] for person in PEOPLE}
        self._numbers = count(1)
        self._reported = dict.fromkeys(PEOPLE, 1)
        self.entered = {}
        """By submission: its place in the trace, and the CMUs that were read back."""

    def call(self, desktop):
        if not desktop.is_in_use or not (bids := self._to_read_out(desktop.session.position)):
            return
        used = self._used[desktop.person]
        if not self._report_codes(desktop.person):
            return
        if used and self._events.chance(0.5):
            self._events.note(desktop.person, "old code")
            reopened = self._open(desktop.person, self._events.random.choice(used))
            assert reopened is None, "A code worked twice."
        code = self._codes[desktop.person][len(used)]
        if call := self._open(desktop.person, code):
            used.append(code)
            self._events.within(2_000, partial(self._enter, desktop, call.id, bids))

    def _report_codes(self, person):
        """As a desktop does when it finds that the server was restored."""
        if self._reported[person] < len(self._server.histories):
            report = CodeReport(sheet_number=1, used=len(self._used[person]))
            try:
                LocalGateway(self._server.host, person).report_codes(report)
            except NoAnswer:
                return False
            self._reported[person] = len(self._server.histories)
        return True

    def _to_read_out(self, position):
        bids = {key: each.bid for key, each in position.readings.items() if not each.errors}
        for cmu_id in sorted(position.unconfirmed - bids.keys()):
            unit_state = position.unit_state(cmu_id)
            bids[cmu_id] = unit_state.standing.bid if self._events.chance(0.5) else unit_state.meant
        return {cmu_id: bid for cmu_id, bid in bids.items() if not self._events.chance(0.2)}

    def _open(self, person, code):
        try:
            return AuctioneerService(self._server.host).open_call(person, code)
        except (Refusal, Unavailable):
            return None

    def _enter(self, desktop, call_id, bids):
        events, desk = self._events, AuctioneerService(self._server.host)
        read_back = partial(events.within, 1_500, partial(desktop.note_telephoned, bids))
        if events.chance(0.1):
            events.note(desktop.person, "call never entered", bids)
            read_back()
            return
        is_misheard = events.chance(0.1)
        heard = {k: self._server.market.misheard(b) if is_misheard else b for k, b in bids.items()}
        try:
            view = desk.call(call_id).view
            changes = tuple(
                BidChange(cmu_id, view.bids[cmu_id].version, bid) for cmu_id, bid in heard.items()
            )
            submission = Submission(f"call-{next(self._numbers)}", view.clock.round_number, changes)
            submission = as_telephoned(submission, view.restoration)
            answer = self._server.heard(desk.enter_bids(call_id, submission))
        except (Refusal, Unavailable):
            return
        if not isinstance(answer, Refused):
            events.note(desktop.person, "misheard bid" if is_misheard else "telephone bid", bids)
            if any(view.bids[cmu_id].bid == bid for cmu_id, bid in heard.items()):
                events.note(desktop.person, "confirming call")
            self.entered[submission.id] = (len(events.trace), tuple(bids))
            read_back()
