"""The simulation on its first seeds, and on faults planted to show that it can fail."""

from collections import Counter
from dataclasses import replace

import pytest

from exitbid.bidding import listeners, session
from exitbid.bidding.position import Position
from exitbid.bidding.session import Session
from exitbid_host import submissions, telephone
from exitbid_host.journal import Journal
from exitbid_host.protocol import Channel, Receipt
from tests.faults import __main__ as command
from tests.faults.events import Events
from tests.faults.simulation import Violation, simulate

SEEDS = range(160)


def test_no_seed_breaks_a_promise_and_every_kind_of_fault_is_met():
    counts = sum(map(simulate, SEEDS), Counter())
    common = (
        "dropped request, dropped reply, delayed request, repeated request, late arrival, "
        "line cut, desktop crash, quit, sleep, failed save, host crash, host disk failure, "
        "clock jump, extension, telephone bid, misheard bid, call never entered, old code, "
        "approval, receipt, outage of rounds, restoration, receipt lost in a restoration, "
        "taken back in time, typing over, confirming call, failing listener, descending clock"
    )
    rare = "taken back too late, send without saving, sealed bid, alarm for a round never heard of"
    assert [kind for kind in common.split(", ") if counts[kind] < 30] == []
    assert [kind for kind in rare.split(", ") if counts[kind] < 10] == []


def test_a_seed_replays_exactly():
    first, second = Events(7), Events(7)
    simulate(7, first)
    simulate(7, second)
    assert first.trace == second.trace


def confirm_before_the_answer(monkeypatch):
    real = Position.put_in_outbox

    def hopeful(self, submission):
        real(self, submission)
        self.take_receipt(Receipt("", 999, "", "", Channel.ONLINE, 0, replace(submission, id="?")))

    monkeypatch.setattr(Position, "put_in_outbox", hopeful)


def give_up_without_closing_the_id(monkeypatch):
    def give_up(self, submission_id, *_):
        self._return(submission_id, (submissions._ABANDONED,))

    monkeypatch.setattr(Session, "_send_again_or_abandon", give_up)


def ignore_versions(monkeypatch):
    real = submissions.submit

    def blind(turn, person, submission, entered_by=None):
        group = turn.ledger.group_of(person)
        if answer := group.answers.get(submission.id):
            return answer
        versions = {cmu_id: standing.version for cmu_id, standing in group.bids.items()}
        changes = [
            replace(change, replaces_version=versions.get(change.cmu_id, 0))
            for change in submission.changes
        ]
        return real(turn, person, replace(submission, changes=tuple(changes)), entered_by)

    monkeypatch.setattr(submissions, "submit", blind)


def ignore_the_deadline(monkeypatch):
    real = submissions.submission_problems

    def lenient(*arguments):
        return tuple(each for each in real(*arguments) if each.code != "round-closed")

    monkeypatch.setattr(submissions, "submission_problems", lenient)


def answer_before_writing(monkeypatch):
    real = Journal.append

    def lazy(self, bodies):
        waiting = [*getattr(self, "waiting", ()), *bodies]
        if b'"kind":"Accepted"' not in waiting[-1]:
            real(self, waiting)
            waiting = []
        self.waiting = waiting

    monkeypatch.setattr(Journal, "append", lazy)


def accept_a_used_code(monkeypatch):
    real = telephone.open_call

    def lenient(turn, auctioneer, person, typed):
        person.sheets[-1].used = max(0, person.sheets[-1].used - 1)
        return real(turn, auctioneer, person, typed)

    monkeypatch.setattr(telephone, "open_call", lenient)


def forget_a_refused_draft(monkeypatch):
    monkeypatch.setattr(Position, "take_refusal", lambda self, key, _: self.outbox.pop(key))


def forget_a_taking_back(monkeypatch):
    monkeypatch.setattr(Position, "take_back", lambda self, key: None)


def send_before_closing(monkeypatch):
    monkeypatch.setattr(Session, "_withdrawn", lambda self: [])


def overlook_typing_over(monkeypatch):
    monkeypatch.setattr(Position, "_mark_typed_over", lambda self, cmu_ids: False)


def skip_a_confirmed_price(monkeypatch):
    real = submissions.submit

    def thrifty(turn, person, submission, entered_by=None):
        if entered_by:
            stands = {key: each.bid for key, each in turn.ledger.group_of(person).bids.items()}
            changed = tuple(c for c in submission.changes if c.bid != stands.get(c.cmu_id))
            submission = replace(submission, changes=changed)
        return real(turn, person, submission, entered_by)

    monkeypatch.setattr(submissions, "submit", thrifty)


def freeze_the_clock_offline(monkeypatch):
    monkeypatch.setattr(session, "estimated_clock", lambda clock, now_ms: clock)


def overlook_a_restoration(monkeypatch):
    monkeypatch.setattr(session, "_has_gone_back", lambda known, told: False)


def let_a_listener_raise(monkeypatch):
    monkeypatch.setattr(listeners, "call_isolated", lambda callback, *told: callback(*told))


@pytest.mark.parametrize(
    ("plant", "finding"),
    [
        (confirm_before_the_answer, "the host has not confirmed it"),
        (give_up_without_closing_the_id, "shown as not placed applied"),
        (ignore_versions, "overwrote a later telephone bid"),
        (ignore_the_deadline, "applied late"),
        (answer_before_writing, "acknowledged bid was lost"),
        (accept_a_used_code, "code worked twice"),
        (forget_a_refused_draft, "silently lost"),
        (forget_a_taking_back, "after it was taken back"),
        (send_before_closing, "before one that was taken back had been closed"),
        (overlook_typing_over, "after it was typed over"),
        (skip_a_confirmed_price, "overwrote a later telephone bid"),
        (freeze_the_clock_offline, "with no alarm"),
        (overlook_a_restoration, "A restoration lost"),
        (let_a_listener_raise, "ListenerFault"),
    ],
)
def test_a_planted_fault_is_caught(monkeypatch, plant, finding):
    plant(monkeypatch)

    def is_caught(seed):
        try:
            simulate(seed)
        except Violation as violation:
            return finding in str(violation)
        return False

    assert any(map(is_caught, SEEDS))


def test_a_failure_prints_its_seed(monkeypatch, capsys):
    confirm_before_the_answer(monkeypatch)
    assert command.run(range(41, 42)) == 1
    assert "Replay it: python -m tests.faults --seed 41" in capsys.readouterr().out
