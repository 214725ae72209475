"""The people whom a drill plays: the auctioneer on the telephone, and a colleague.

Both use the server's real paths, so they touch its disk and belong on a worker.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any
from uuid import uuid4

from exitbid.contingency.call import deadline_text
from exitbid.formats.registry import presenter_of
from exitbid.rehearsal.drills.record import DrillKind
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.actions.bidder import BidderService
from exitbid_host.actions.desk import AuctioneerService
from exitbid_host.journal.database import Unavailable
from exitbid_host.protocol.desk_messages import Call
from exitbid_host.protocol.messages import AnyView, BidChange, Receipt, Refused, Role, Submission
from exitbid_host.service import Host

COLLEAGUE = "Your colleague"

_BLOCKED = Problem(
    "sheet-blocked",
    "Too many wrong codes have blocked your sheet. As this is a rehearsal, end the call and ring "
    "again: the block will be lifted.",
)

_MOST_LISTED = 3


class SimulatedAuctioneer:
    """The auctioneer on one telephone call in a drill.

    Each step returns what they say, or raises `Refusal`.
    """

    def __init__(self, host: Host, caller: str, note: Callable[[DrillKind, str], object]) -> None:
        self._host, self._desk = host, AuctioneerService(host)
        self._caller, self._note = caller, note
        self._call_id = ""

    def verify(self, code: str) -> str:
        with self._noting("The code was refused."):
            call = self._open(code)
        self._call_id = call.id
        self._note(DrillKind.STEP, "The code was accepted.")
        clock = call.view.clock
        name = presenter_of(call.view.auction).round_name(clock.round_number)
        return f"Thank you, that is the code. {deadline_text(clock, self._host.now_ms(), name)}"

    def place(self, bids: Mapping[str, Any]) -> str:
        with self._noting(f"{', '.join(bids)} was refused on the telephone."):
            view = self._desk.call(self._call_id).view
            answer = self._desk.enter_bids(self._call_id, _submission(view, bids))
            if isinstance(answer, Refused):
                raise Refusal(answer.problems)
        said = "; ".join(read_back(view, c.cmu_id, c.bid) for c in answer.submission.changes)
        if not isinstance(answer, Receipt):
            return f"I read back: {said}. A second person must approve it."
        stood = all(view.bids[cmu_id].bid == bid for cmu_id, bid in bids.items())
        done = "confirmed" if stood else "placed"
        noted = f"{listed(view, answer.submission)}. Receipt {answer.number}."
        self._note(DrillKind.PLACED, f"{done.capitalize()} by telephone: {noted}")
        reply = f"I read back: {said}. That is {done}, with receipt {answer.number}."
        return f"{reply} No earlier send can now replace it." if stood else reply

    def hang_up(self) -> None:
        if self._call_id:
            self._desk.end_call(self._call_id)
        self._desk.unblock(self._caller)

    def _open(self, code: str) -> Call:
        try:
            return self._desk.open_call(self._caller, code)
        except Refusal as refusal:
            view = BidderService(self._host, self._caller).watch(None).view
            if view and view.sheet and view.sheet.blocked:
                raise Refusal(_BLOCKED) from refusal
            raise

    @contextmanager
    def _noting(self, slip: str) -> Iterator[None]:
        try:
            yield
        except Refusal as refusal:
            self._note(DrillKind.SLIP, f"{slip} {refusal.problems[0].message}")
            raise
        except Unavailable as error:
            raise Refusal(Problem("unavailable", str(error))) from error


def bid_as_colleague(host: Host, group: str, sent: Submission[Any]) -> Receipt[Any] | None:
    """Gets in first on one CMU of a send. None if the server takes no bid for it now."""
    with host.transaction() as transaction:
        is_known = COLLEAGUE in transaction.host_state.people
    if not is_known:
        AuctioneerService(host).add_person(COLLEAGUE, Role.BIDDER, group)
    colleague, change = BidderService(host, COLLEAGUE), sent.changes[0]
    view = colleague.watch(None).view
    assert view is not None
    for bid in _ideas(view, change.bid, view.bids[change.cmu_id].bid):
        answer = colleague.submit(_submission(view, {change.cmu_id: bid}))
        if isinstance(answer, Receipt):
            return answer
    return None


def _ideas(view: AnyView, mine: Any, standing: Any) -> Iterator[Any]:
    """Any bid collides, even the one that already stands."""
    if (other := presenter_of(view.auction).harmless_change(mine)) is not None:
        yield other
    yield standing
    yield mine


def _submission(view: AnyView, bids: Mapping[str, Any]) -> Submission[Any]:
    changes = (BidChange(cmu_id, view.bids[cmu_id].version, bid) for cmu_id, bid in bids.items())
    return Submission(uuid4().hex, view.clock.round_number, tuple(changes))


def listed(view: AnyView, submission: Submission[Any]) -> str:
    presenter, cmus = presenter_of(view.auction), {cmu.cmu_id: cmu for cmu in view.cmus}
    changes = submission.changes
    said = [f"{c.cmu_id}, {presenter.text(cmus[c.cmu_id], c.bid)}" for c in changes[:_MOST_LISTED]]
    more = len(changes) - len(said)
    return "; ".join([*said, f"and {more} more"] if more else said)


def read_back(view: AnyView, cmu_id: str, bid: Any) -> str:
    cmu = next(each for each in view.cmus if each.cmu_id == cmu_id)
    phrases = presenter_of(view.auction).phrases(cmu, bid, view.bids[cmu_id].bid)
    return ", ".join([cmu_id, *(f"{phrase.figures}, {phrase.words}" for phrase in phrases)])
