"""The desk's change of pace, and what only a rehearsal allows."""

import errno
import json
import shutil
from contextlib import closing
from itertools import pairwise

import pytest

from exitbid.cli import main
from exitbid.connection.credentials import new_credentials
from exitbid.connection.failures import explain
from exitbid.connection.gateway import NoAnswer
from exitbid.connection.https import enrol
from exitbid.connection.transport import make_client
from exitbid.rehearsal.team.debrief import outages_report
from exitbid_engine import clock
from exitbid_engine.clock import Phase
from exitbid_host.actions.records import full_record
from exitbid_host.actions.rehearsing import debrief
from exitbid_host.audit.verification import Unsound, verify
from exitbid_host.clocks import wall_ms
from exitbid_host.journal.events import LineCut
from exitbid_host.protocol.messages import Outage, Receipt
from exitbid_host.service import Host
from exitbid_resources import FOLDER
from tests.builders import FIXTURES
from tests.host.helpers import refused
from tests.servers import (
    DIRECT,
    RECESS_MS,
    ROUND_MS,
    HandClock,
    in_process,
    serving,
    serving_again,
    small_setup,
    submission,
)


@pytest.fixture
def rehearsal(tmp_path):
    with in_process(tmp_path / "auction", small_setup(rehearsal=True)) as local:
        local.open_round_1()
        yield local


def clock_of(local):
    return local.host.auction_state.clock


def spans(timetable):
    rounds = {each.closes_ms - each.opens_ms for each in timetable}
    return rounds, {b.opens_ms - a.closes_ms for a, b in pairwise(timetable)}


def play_with_drills(local):
    """Every kind of entry that a rehearsal adds. A1 loses a send, and then telephones."""
    desk, first = local.desk(), local.gateway("A1")
    code = first.new_code_sheet().codes[0]
    desk.set_line("A1", cut=True)
    desk.set_line("Beta One", cut=True)
    local.clock.now_ms += 20_000
    desk.enter_bids(desk.open_call("A1", code).id, submission("phoned", A=3000))
    local.clock.now_ms += 5_000
    desk.end_now(clock_of(local).next_change_ms)
    desk.set_line("A1", cut=False)
    first.abandon("held-up")
    desk.change_pace(40_000, 5_000)
    local.play_to_the_end()


def test_a_live_server_refuses_what_is_for_rehearsals_and_does_not_say_that_it_is_one(tmp_path):
    with serving(tmp_path / "auction") as live:
        live.open_round_1()
        desk = live.desk()
        entries = live.host.entry_count
        for act in (
            lambda: desk.end_now(clock_of(live).next_change_ms),
            lambda: desk.set_line("A1", cut=True),
            desk.debrief,
        ):
            with refused("not-a-rehearsal"):
                act()
        assert live.host.entry_count == entries
        assert b"rehearsal" not in full_record(live.host)
        assert not desk.overview().public.rehearsal


@pytest.mark.parametrize("is_cut_short", [True, False])
def test_the_audit_fails_a_live_record_that_holds_a_drill(tmp_path, is_cut_short):
    with in_process(tmp_path / "auction") as local:
        local.open_round_1()
        with local.host.transaction() as transaction:
            ended = clock.cut_short(clock_of(local), transaction.now_ms)
            transaction.record(ended if is_cut_short else LineCut("A1"))
        with pytest.raises(Unsound, match="Only a rehearsal"):
            verify(full_record(local.host))


@pytest.mark.parametrize("in_recess", [False, True])
def test_a_live_change_of_pace_keeps_the_deadline_and_tells_bidders(tmp_path, in_recess):
    with in_process(tmp_path / "auction") as local:
        local.open_round_1()
        if in_recess:
            local.next_phase()
        before, desk = clock_of(local), local.desk()
        for bad in ((0, 0), (1000, -1), (10**12, 0)):
            with refused("bad-timetable"):
                desk.change_pace(*bad)
        desk.change_pace(90_000, 5_000)
        view = local.gateway("A1").watch(None).view
        assert view.clock.next_change_ms == before.next_change_ms
        assert view.clock.timetable[0] == before.timetable[0]
        assert spans(view.clock.timetable[1:]) == ({90_000}, {5_000})
        assert "lasts 1 min 30 s, with recesses of 5 s" in view.messages[-1].text
        assert verify(full_record(local.host)).content.state.clock == view.clock


def test_ending_now_closes_that_round_alone_and_later_delays_keep_the_recesses(rehearsal):
    desk, due_ms = rehearsal.desk(), clock_of(rehearsal).next_change_ms
    rehearsal.clock.now_ms += 1000
    desk.end_now(due_ms)
    with refused("clock-changed"):
        desk.end_now(due_ms)
    assert (clock_of(rehearsal).phase, clock_of(rehearsal).round_number) == (Phase.RECESS, 2)
    desk.end_now(clock_of(rehearsal).next_change_ms)
    assert clock_of(rehearsal).left_ms(rehearsal.clock.now_ms) == ROUND_MS
    desk.pause()
    with refused("already-paused"):
        desk.end_now(clock_of(rehearsal).next_change_ms)
    rehearsal.clock.now_ms += 10 * ROUND_MS
    desk.resume()
    assert spans(clock_of(rehearsal).timetable[1:])[1] == {RECESS_MS}


def test_a_cut_line_turns_one_person_away_until_it_is_restored_or_bidding_ends(tmp_path):
    with serving(tmp_path / "auction", small_setup(rehearsal=True)) as live:
        live.open_round_1()
        desk, first, second = live.desk(), live.gateway("A1"), live.gateway("A2")
        assert first.public().rehearsal
        with refused("bad-role"):
            desk.set_line("Auctioneer", cut=True)
        desk.set_line("A1", cut=True)
        with pytest.raises(NoAnswer, match="This is a drill"):
            first.submit(submission("one", A=3000))
        assert isinstance(second.submit(submission("two", AT=2000)), Receipt)
        desk.set_line("A1", cut=False)
        assert first.submit(submission("one", A=3000)).auction_id.startswith("rehearsal-")
        with refused("not-ended"):
            first.debrief()
        desk.set_line("A1", cut=True)
        live.play_to_the_end()
        assert [each.person for each in first.debrief().outages] == ["A1", "A1"]


def test_a_bidders_debrief_has_its_own_group_alone_and_the_desks_has_all(rehearsal):
    began_ms = rehearsal.clock.now_ms
    play_with_drills(rehearsal)
    own, whole = debrief(rehearsal.host, "A2"), debrief(rehearsal.host, "Auctioneer")
    assert [view.group for view in own.views] == ["Alpha"]
    assert own.outages == (Outage("A1", "Alpha", began_ms, began_ms + 25_000, sends_lost=1),)
    assert [view.group for view in whole.views] == ["Alpha", "Beta"]
    assert [row[3] for row in outages_report(whole).rows] == [
        "Round 1 closed meanwhile. No bid stood for AT. It took 0:20 to bid by telephone, with "
        "0:05 to spare. 1 send never counted.",
        "Rounds 1 to 8 closed meanwhile. No bid stood for BETA-CMU. Nothing was bid by telephone.",
    ]


def test_a_stored_rehearsal_with_drills_opens_and_its_record_verifies(tmp_path):
    stored = FIXTURES / "host-rehearsal-2"
    record = (stored / "record.json").read_bytes()
    kinds = {entry["body"]["kind"] for entry in json.loads(record)["entries"]}
    assert kinds >= {"PaceChanged", "CutShort", "LineCut", "LineRestored"}
    replayed = verify(record).content
    folder = shutil.copytree(stored / "folder", tmp_path / "folder")
    with closing(Host.open(folder, lambda: replayed.last_entry_ms)) as host:
        assert host.auction_state == replayed.state
        assert [each.sends_lost for each in debrief(host, "Auctioneer").outages] == [1, 0]


def test_a_replaced_invitation_and_an_expired_one_each_say_so(tmp_path):
    with serving(tmp_path / "auction") as live:
        old, new = live.invitation("A1"), live.invitation("A1")
        live.clock.now_ms = new.expires_at_ms
        for invitation, cause in ((old, "A newer invitation has replaced"), (new, "has expired")):
            with refused("invitation-refused") as caught:
                enrol(new_credentials(invitation), DIRECT)
            assert cause in str(caught.value)


def test_the_command_makes_a_rehearsal_that_says_so_to_anyone(tmp_path, capsys):
    folder, samples = tmp_path / "day", FOLDER / "samples"
    made = ["--auction", "t-4-2027-28", "--cmus", str(samples / "cmus.csv"), "--rehearsal"]
    assert main(["host", "create", str(folder), *made, "--bidders", "Alder Sample Power", "A"]) == 0
    assert "Created a REHEARSAL of" in capsys.readouterr().out
    with serving_again(folder, HandClock(wall_ms())) as live:
        assert live.invitation("A").auction_name.endswith(" (REHEARSAL)")
        with make_client(live.site.address, live.site.certificate_pem, DIRECT) as client:
            assert client.get("/v1/public").json()["rehearsal"] is True


def test_a_desktop_with_no_network_is_told_so():
    unreachable = OSError(errno.ENETUNREACH, "Network is unreachable")
    assert explain(unreachable).startswith("This computer has no network")
