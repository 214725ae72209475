import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing, suppress
from dataclasses import replace
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exitbid.connection.local import LocalGateway
from exitbid_engine.clock import Phase
from exitbid_engine.gb.bids import Bid
from exitbid_engine.problems import Refusal
from exitbid_host.actions.desk import AuctioneerService
from exitbid_host.actions.records import full_record
from exitbid_host.auction_setup import GroupSetup
from exitbid_host.audit.verification import verify
from exitbid_host.deploy import admin
from exitbid_host.journal.events import Event
from exitbid_host.journal.folder import JOURNAL, KEYS
from exitbid_host.protocol.codec import parse
from exitbid_host.protocol.messages import Standing
from exitbid_host.service import Host
from tests.builders import FIXTURES
from tests.host.helpers import refused
from tests.servers import ROUND_MS, HandClock, in_process, small_setup, submission

PEOPLE = ("A1", "A2", "Beta One")
STEPS = st.tuples(
    st.sampled_from(
        ["bid"] * 6 + ["wait"] * 3 + ["approve", "abandon", "rule", "pause", "resume", "say"]
    ),
    st.sampled_from(PEOPLE),
    st.integers(0, 9),
)


def ledger_of(host):
    with host.transaction() as transaction:
        return transaction.host_state


def take(local, action, name, number):
    gateway, desk = local.gateway(name), local.desk()
    view = gateway.watch(None).view
    cmu_id = view.cmus[number % len(view.cmus)].cmu_id
    version, round_number = view.bids[cmu_id].version, view.clock.round_number
    sent = submission(f"s{number}", round_number, version, **{cmu_id: number * 700})
    actions = {
        "bid": lambda: gateway.submit(sent),
        "wait": lambda: setattr(local.clock, "now_ms", local.clock() + number * ROUND_MS // 3),
        "approve": lambda: [gateway.approve(w.submission.id) for w in view.awaiting_approval],
        "abandon": lambda: gateway.abandon(sent.id),
        "rule": lambda: desk.require_approval(view.group, number > 2),
        "pause": desk.pause,
        "resume": desk.resume,
        "say": lambda: gateway.send_message(str(number)),
    }
    with suppress(Refusal):
        actions[action]()


@settings(max_examples=40)
@given(st.lists(STEPS, min_size=5, max_size=40))
def test_replaying_gives_the_same_state_and_a_revision_rises_only_with_its_view(
    tmp_path_factory, steps
):
    folder = tmp_path_factory.mktemp("replay")
    with in_process(folder) as local:
        local.open_round_1()
        for step in steps:
            before = [local.gateway(name).watch(None).view for name in PEOPLE]
            take(local, *step)
            for old in before:
                new = local.gateway(old.person).watch(None).view
                assert (new.revision > old.revision) == (replace(new, revision=old.revision) != old)
        host_state, record = ledger_of(local.host), full_record(local.host)
    with closing(Host.open(folder, local.clock)) as reopened:
        assert ledger_of(reopened).state == host_state.state == verify(record).content.state
        assert ledger_of(reopened) == host_state


def test_a_version_1_folder_opens_with_every_kind_of_entry(tmp_path):
    folder = shutil.copytree(FIXTURES / "host-1" / "folder", tmp_path / "old")
    with closing(Host.open(folder, HandClock())) as host:
        kinds = {parse(link.body)["kind"] for link in host.links()}
        view = LocalGateway(host, "A1").watch(None).view
    other_formats = {"OffersPlaced", "GateClosed", "ZoneRoundClosed"}
    version_2 = {"Restored", "CodesReported", "PaceChanged", "CutShort", "LineCut", "LineRestored"}
    assert kinds == {k.__name__ for k in get_args(Event)} - other_formats - version_2
    assert (view.bids["A"].bid, view.sheet.next_code_number) == (Bid(3650), 2)
    assert (view.result.standing, view.result.clearing.price_pence) == (Standing.FINAL, 3650)
    assert admin.usual_port(folder) == 8443


def test_every_commit_waits_for_the_disk(local):
    """No test can cut the power, so this asks the connection that commits, as it commits."""
    database, statements = local.host._journal._database, []
    database.set_trace_callback(statements.append)
    local.open_round_1()
    local.gateway("A1").submit(submission("s", A=3000))
    assert statements[-1] == "COMMIT"
    assert not [each for each in statements if "synchronous" in each.lower()]
    full, names = 2, ("journal_mode", "synchronous", "fullfsync")
    assert [database.execute(f"PRAGMA {name}").fetchone()[0] for name in names] == ["wal", full, 1]


def test_a_folder_has_one_owner_at_a_time(local):
    with refused("in-use"):
        Host.open(local.host.folder, local.clock)
    with refused("folder-in-use"):
        Host.create(local.host.folder, small_setup(), local.clock)
    local.host.close()
    Host.open(local.host.folder, local.clock).close()


def run_sql(folder, script):
    with closing(sqlite3.connect(folder / JOURNAL)) as database:
        database.executescript(script)


def test_an_entry_cannot_be_changed_or_deleted(local):
    for statement in ("UPDATE entries SET body = ''", "DELETE FROM entries"):
        with pytest.raises(sqlite3.IntegrityError, match="append-only"):
            run_sql(local.host.folder, statement)


EDIT = "DROP TRIGGER never_changed; UPDATE entries SET"


@pytest.mark.parametrize(
    ("harm", "code"),
    [
        (lambda f: run_sql(f, "PRAGMA user_version = 2"), "newer"),
        (lambda f: run_sql(f, f"{EDIT} body = replace(body, '3700', '3800')"), "damaged"),
        (lambda f: run_sql(f, f"{EDIT} signature = ''"), "damaged"),
        (lambda f: (f / JOURNAL).write_bytes(b"not a database" * 99), "damaged"),
        (lambda f: (f / JOURNAL).write_bytes((f / JOURNAL).read_bytes()[:5000]), "damaged"),
        (lambda f: (f / JOURNAL).write_bytes(b""), "damaged"),
        (lambda f: (f / KEYS).write_text('{"version": 2}'), "newer"),
        (lambda f: (f / KEYS).write_text('{"version": 1}'), "damaged"),
        (lambda f: (f / KEYS).unlink(), "damaged"),
    ],
)
def test_a_damaged_or_newer_folder_is_refused_and_kept(local, harm, code):
    folder = local.host.folder
    local.open_round_1()
    local.host.close()
    harm(folder)
    kept = (folder / JOURNAL).read_bytes()
    for _ in range(2):
        with refused(code):
            Host.open(folder, local.clock)
    assert (folder / JOURNAL).read_bytes() == kept


@pytest.mark.parametrize(("round_number", "mine"), [(1, {}), (2, {"A": Bid(3000)})])
def test_a_fork_stands_where_its_round_opened(local, tmp_path, round_number, mine):
    local.open_round_1()
    local.gateway("A1").submit(submission("s", A=3000))
    local.play_to_the_end()
    local.host.fork(tmp_path / "fork", round_number)
    opens_ms = local.host.auction_state.clock.timetable[round_number - 1].opens_ms
    with closing(Host.open(tmp_path / "fork", HandClock(opens_ms))) as fork:
        state = fork.auction_state
    assert (state.clock.phase, state.clock.round_number) == (Phase.OPEN, round_number)
    assert state.bids == {"RIVAL": Bid(3700), **mine}
    with refused("round-not-open"):
        local.host.fork(tmp_path / "never", 9)


def test_a_backup_made_while_it_runs_holds_every_bid_and_takes_the_same_codes(local, tmp_path):
    local.open_round_1()
    receipt = local.gateway("A1").submit(submission("s", A=3000))
    code = local.gateway("A1").new_code_sheet().codes[0]
    assert admin.back_up(local.host.folder, tmp_path / "copy") == len(local.host.links())
    with closing(Host.open(tmp_path / "copy", local.clock)) as copy:
        assert AuctioneerService(copy).open_call("A1", code).view.receipts == (receipt,)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"groups": (GroupSetup("G", ("A",), tuple("abcde")),)}, "at most 4"),
        ({"groups": (GroupSetup("G", ("A",)), GroupSetup("H", ("A",)))}, "in two groups"),
        ({"groups": (GroupSetup("G", ("A",), ("Bidder", "BIDDER ")),)}, "Two people"),
        ({"groups": (GroupSetup("G", ("A",), ("Bidder",), True),)}, "needs two"),
        ({"groups": (GroupSetup("G", ("NOBODY",)),)}, "not in the list"),
        ({"simulated_bids": {"A": Bid(100)}}, "belongs to a group"),
        ({"simulated_bids": {"BASE": Bid(2501)}}, "Price Taker"),
    ],
)
def test_a_bad_set_up_makes_no_folder(tmp_path, changes, words):
    with pytest.raises(Refusal, match=words):
        Host.create(tmp_path / "new", small_setup(**changes), HandClock())
    assert not (tmp_path / "new").exists()


def test_the_service_loads_no_web_library():
    script = "import sys, exitbid.connection.local, exitbid_host.actions.desk; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert loaded & {"starlette", "uvicorn", "httpx", "sqlite3"} == {"sqlite3"}
