"""What an auctioneer can do at the host. A monitor can only look and export."""

from collections.abc import Iterator
from contextlib import contextmanager

from exitbid_engine import clock
from exitbid_engine.clock import Phase
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.actions import (
    declarations,
    invitations,
    people,
    rehearsing,
    submissions,
    telephone,
)
from exitbid_host.actions.invitations import USUAL_LIFE_MS, Site
from exitbid_host.actions.overview import overview
from exitbid_host.actions.records import full_record
from exitbid_host.actions.views import bidder_view
from exitbid_host.auction_setup import AUCTIONEER
from exitbid_host.journal.events import CallEnded, MessageSent, SheetUnblocked
from exitbid_host.protocol.desk_messages import Call, Invitation, Overview, StartPlan
from exitbid_host.protocol.messages import Answer, Role, Standing, Submission
from exitbid_host.protocol.texts import require_text
from exitbid_host.schedule import LONGEST_SPAN_MS, planned_timetable, require_spans
from exitbid_host.service import Host
from exitbid_host.transaction import Transaction


class AuctioneerService:
    """One auctioneer's or monitor's calls on the server."""

    def __init__(self, host: Host, name: str = AUCTIONEER, site: Site | None = None) -> None:
        self._host = host
        self._name = name
        self._site = site or Site()

    def overview(self) -> Overview:
        with self._host.transaction(self._name, reading=True) as transaction:
            viewer = transaction.caller(Role.AUCTIONEER, Role.MONITOR)
            self._host.last_seen_ms[viewer.name] = transaction.now_ms
            return overview(transaction, viewer, self._host.last_seen_ms)

    def export_record(self) -> bytes:
        """An auctioneer must wait for the end, since the record shows every bid."""
        with self._host.transaction(self._name, reading=True) as transaction:
            role = transaction.caller(Role.AUCTIONEER, Role.MONITOR).role
            if (
                role is Role.AUCTIONEER
                and transaction.host_state.state.clock.phase is not Phase.ENDED
            ):
                message = "Until the auction ends, only a monitor can export its record."
                raise Refusal(Problem("not-ended", message))
        return full_record(self._host)

    def add_person(self, name: str, role: Role, group: str | None = None) -> None:
        with self._turn() as transaction:
            transaction.record(people.add_person(transaction.host_state, name, role, group))

    def invite(self, name: str, life_ms: int = USUAL_LIFE_MS) -> Invitation:
        with self._turn() as transaction:
            person = people.find_person(transaction.host_state, name)
            return invitations.invite(transaction, person, self._site, life_ms)

    def revoke(self, name: str, desktop_key: str | None = None) -> None:
        with self._turn() as transaction:
            transaction.record(
                people.revoke(
                    transaction.host_state, transaction.caller(Role.AUCTIONEER), name, desktop_key
                )
            )

    def require_approval(self, group: str, required: bool) -> None:
        with self._turn() as transaction:
            transaction.record(*people.set_approval_rule(transaction.host_state, group, required))

    def start(self, plan: StartPlan) -> None:
        with self._turn() as transaction:
            state = transaction.host_state.state
            timetable = planned_timetable(state, plan, transaction.now_ms)
            transaction.record(clock.start(state.clock, timetable, state.auction.round_count))

    def pause(self) -> None:
        with self._turn() as transaction:
            transaction.record(clock.pause(transaction.host_state.state.clock, transaction.now_ms))

    def resume(self) -> None:
        with self._turn() as transaction:
            transaction.record(clock.resume(transaction.host_state.state.clock, transaction.now_ms))

    def extend(self, by_ms: int, due_ms: int | None = None) -> None:
        """`due_ms` is the deadline that is meant. A request that has travelled must give it."""
        with self._turn() as transaction:
            if by_ms > LONGEST_SPAN_MS:
                raise Refusal(Problem("bad-extension", "An extension can add up to a week."))
            before = transaction.host_state.state.clock
            extended = clock.extend(before, by_ms)
            if due_ms not in (None, before.next_change_ms):
                message = "The deadline has changed since this was asked, so nothing was added."
                raise Refusal(Problem("clock-changed", message))
            transaction.record(extended)

    def change_pace(self, round_ms: int, recess_ms: int) -> None:
        """Bidders are told, since a printed timetable is then wrong."""
        with self._turn() as transaction:
            require_spans(round_ms, recess_ms)
            changed = clock.change_pace(transaction.host_state.state.clock, round_ms, recess_ms)
            text = (
                f"The pace has changed. Each round still to open lasts {_span(round_ms)}, with "
                f"recesses of {_span(recess_ms)}. A timetable printed earlier is out of date."
            )
            transaction.record(changed, MessageSent(None, self._name, text, from_auctioneer=True))

    def end_now(self, due_ms: int) -> None:
        """`due_ms` is the deadline that is meant, so that a repeat cannot end the next one too."""
        with self._turn() as transaction:
            ended = rehearsing.cut_short(transaction.host_state, transaction.now_ms)
            if due_ms != transaction.host_state.state.clock.next_change_ms:
                message = "The deadline has changed since this was asked, so nothing was ended."
                raise Refusal(Problem("clock-changed", message))
            transaction.record(ended)

    def set_line(self, name: str, cut: bool) -> None:
        with self._turn() as transaction:
            person = people.find_person(transaction.host_state, name)
            transaction.record(*rehearsing.set_line(transaction.host_state, person, cut))

    def declare(self, standing: Standing, reason: str = "") -> None:
        with self._turn() as transaction:
            transaction.record(declarations.declare(transaction.host_state, standing, reason))

    def send_message(self, text: str, group: str | None = None) -> None:
        with self._turn() as transaction:
            require_text(text, "A message")
            if group is not None:
                people.find_group(transaction.host_state, group)
            transaction.record(MessageSent(group, self._name, text, from_auctioneer=True))

    def open_call(self, name: str, code: str) -> Call:
        with self._turn() as transaction:
            person = people.find_person(transaction.host_state, name)
            if person.revoked:
                raise Refusal(Problem("person-revoked", f"{person.name} has been revoked."))
            call_id = telephone.open_call(transaction, self._name, person, code)
            return Call(call_id, bidder_view(transaction.host_state, person))

    def call(self, call_id: str) -> Call:
        with self._turn() as transaction:
            person = telephone.caller_on(transaction, self._name, call_id)
            return Call(call_id, bidder_view(transaction.host_state, person))

    def enter_bids(self, call_id: str, submission: Submission) -> Answer:
        with self._turn() as transaction:
            person = telephone.caller_on(transaction, self._name, call_id)
            return submissions.submit(transaction, person, submission, entered_by=self._name)

    def approve(self, call_id: str, submission_id: str) -> Answer:
        """The call is the second person's, opened with that person's own code."""
        with self._turn() as transaction:
            person = telephone.caller_on(transaction, self._name, call_id)
            return submissions.approve(transaction, person, submission_id)

    def end_call(self, call_id: str) -> None:
        with self._turn() as transaction:
            if person := telephone.callers(transaction, self._name).get(call_id):
                transaction.record(CallEnded(person.name, call_id))

    def unblock(self, name: str) -> None:
        with self._turn() as transaction:
            person = people.find_person(transaction.host_state, name)
            if (status := person.sheet_status) and status.blocked:
                transaction.record(SheetUnblocked(person.name))

    @contextmanager
    def _turn(self) -> Iterator[Transaction]:
        with self._host.transaction(self._name) as transaction:
            transaction.caller(Role.AUCTIONEER)
            yield transaction


def _span(span_ms: int) -> str:
    minutes, seconds = divmod(span_ms // 1000, 60)
    return " ".join(f"{n} {unit}" for n, unit in ((minutes, "min"), (seconds, "s")) if n) or "0 s"
