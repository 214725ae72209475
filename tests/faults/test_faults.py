"""The simulation on its first seeds, and on faults planted to show that it can fail."""

from collections import Counter
from contextlib import closing
from dataclasses import replace

import pytest

from exitbid.bidding import session
from exitbid.bidding.bid_table import Edit
from exitbid.bidding.position import Position
from exitbid.bidding.session import Session
from exitbid.common import listeners
from exitbid.connection.local import LocalGateway
from exitbid_host.actions import submissions, telephone
from exitbid_host.deploy import admin
from exitbid_host.journal.database import Journal
from exitbid_host.protocol.messages import BidChange, Channel, Receipt, Submission
from exitbid_host.state import Group
from tests.faults import __main__ as command
from tests.faults.desktop import Desktop
from tests.faults.events import Events
from tests.faults.markets import SealedBid
from tests.faults.parts import Server
from tests.faults.simulation import Violation, simulate

SEEDS = range(160)


def test_no_seed_breaks_a_promise_and_every_kind_of_fault_is_met():
    counts = sum(map(simulate, SEEDS), Counter())
    common = (
        "dropped request, dropped reply, delayed request, repeated request, late arrival, "
        "line cut, desktop crash, quit, sleep, failed save, host crash, host disk failure, "
        "held request, clock jump, extension, telephone bid, misheard bid, call never entered, "
        "approval, receipt, outage of rounds, restoration, receipt lost in a restoration, "
        "taken back in time, typing over, confirming call, failing listener, descending clock, "
        "old code"
    )
    rare = "taken back too late, send without saving, sealed bid, alarm for a round never heard of"
    assert [kind for kind in common.split(", ") if counts[kind] < 30] == []
    assert [kind for kind in rare.split(", ") if counts[kind] < 5] == []


def test_a_seed_replays_exactly():
    first, second = Events(7), Events(7)
    simulate(7, first)
    simulate(7, second)
    assert first.trace == second.trace


def test_a_send_is_not_repeated_once_a_restoration_has_lost_the_bid_that_it_replaces(tmp_path):
    """The colleague's later bid has the lost one's version, so the server would take the send."""
    events, market = Events(0), SealedBid()
    server = Server(events, tmp_path / "host", market, requires_approval=False)
    desktop = Desktop(events, server, "First", fault_rate=0, prices=None)
    position = desktop.session.position

    def send(price):
        texts = position.presenter.texts(market.bid_at(price))
        position.edit([Edit("A", market.main_field, texts[market.main_field])])
        desktop.session.send(desktop.session.review())
        events.run_for(10_000)

    admin.back_up(tmp_path / "host", tmp_path / "copy", server.now_ms)
    events.run_for(10_000)
    server.heard(LocalGateway(server.host, "Second").submit(offer("lost", market.bid_at(3000))))
    events.run_for(10_000)
    desktop.network.cut_for_rounds()
    send(2000)
    server.restore(tmp_path / "copy")
    events.run_for(8_000)
    with closing(server.host):
        later = market.bid_at(3500)
        server.heard(LocalGateway(server.host, "Second").submit(offer("later", later)))
        events.calm = True
        events.run_for(30_000)
    assert position.standing("A").bid == later
    assert position.readings["A"].bid == market.bid_at(2000)
    assert position.drafts["A"].returned.code == "receipt-lost"


def test_a_restored_servers_receipt_does_not_hide_the_lost_one_with_its_number(tmp_path):
    events, market = Events(0), SealedBid()
    server = Server(events, tmp_path / "host", market, requires_approval=False)
    desktop = Desktop(events, server, "First", fault_rate=0, prices=None)
    position, bid = desktop.session.position, market.bid_at(3000)
    events.run_for(10_000)
    admin.back_up(tmp_path / "host", tmp_path / "copy", server.now_ms)
    desktop.network.cut_for_rounds()
    position.take_receipt(server.heard(LocalGateway(server.host, "First").submit(offer("1", bid))))
    server.restore(tmp_path / "copy")
    events.run_for(12_000)
    with closing(server.host):
        again = LocalGateway(server.host, "First").submit(offer("2", bid, "B"))
        position.take_receipt(server.heard(again))
        events.calm = True
        events.run_for(30_000)
    assert position.standing("B").bid == bid
    assert position.drafts["A"].returned.code == "receipt-lost"


def offer(submission_id, bid, cmu_id="A"):
    return Submission(submission_id, 1, (BidChange(cmu_id, 0, bid),))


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
        group = turn.host_state.group_of(person)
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


def keep_the_version_of_a_confirmed_price(monkeypatch):
    real = Group.accept

    def thrifty(self, receipt):
        before = dict(self.bids)
        real(self, receipt)
        if receipt.channel is Channel.TELEPHONE:
            self.bids.update({k: was for k, was in before.items() if was.bid == self.bids[k].bid})

    monkeypatch.setattr(Group, "accept", thrifty)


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
        (keep_the_version_of_a_confirmed_price, "overwrote a later telephone bid"),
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
