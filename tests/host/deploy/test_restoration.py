"""A backup that is served, and a server that cannot write, tell the truth about themselves."""

import json
import shutil
from contextlib import closing, contextmanager

import pytest

from exitbid.cli import main
from exitbid.connection.gateway import NoAnswer
from exitbid.contingency.code_book import CodeBook
from exitbid_engine.gb.bids import Bid
from exitbid_engine.problems import Refusal
from exitbid_host.actions.records import full_record
from exitbid_host.audit.verification import verify
from exitbid_host.deploy import admin
from exitbid_host.protocol.codec import parse
from exitbid_host.protocol.messages import CodeReport, Receipt, Restoration, as_telephoned
from exitbid_host.service import Host
from tests.bidding.by_hand import Desktop
from tests.builders import FIXTURES
from tests.host.helpers import locked_journal, refused
from tests.servers import (
    START_MS,
    HandClock,
    InProcess,
    codes_of,
    create_folder,
    server_process,
    small_setup,
    submission,
)

FIXTURE = FIXTURES / "host-restored-2"


@contextmanager
def opened(folder, clock):
    with closing(Host.open(folder, clock)) as host:
        yield InProcess(host, clock)


def unchecked(server):
    return [each.name for each in server.operator.overview().people if each.codes_unchecked]


@pytest.mark.parametrize("in_recess", [False, True])
def test_everyone_is_told_once_that_it_is_a_backup_and_from_when(local, tmp_path, in_recess):
    local.open_round_1()
    if in_recess:
        local.next_phase()
    made_ms = local.clock()
    admin.back_up(local.host.folder, tmp_path / "copy", local.clock)
    for number in range(3):
        local.gateway("A1").send_message(f"Later {number}")
    known = local.gateway("A1").watch(None).view
    local.clock.now_ms += 1000
    for _ in range(2):
        with opened(tmp_path / "copy", local.clock) as copy:
            copy.host.go_live()
            view = copy.gateway("A1").watch(known.revision).view
            assert view.restoration == Restoration(made_ms, made_ms + 1000)
            assert copy.operator.overview().restoration == view.restoration
            assert view.revision > known.revision
            assert view.clock.paused_at_ms is not None
            (message,) = view.messages
            assert "must be placed again" in message.text
            assert "stands" not in message.text
            assert verify(full_record(copy.host)).content.restoration == view.restoration
        local.clock.now_ms += 1000
    assert known.restoration is None


def test_a_send_that_replaces_a_lost_bid_cannot_land_on_a_call(local, tmp_path):
    local.open_round_1()
    code = local.gateway("A1").new_code_sheet().codes[0]
    admin.back_up(local.host.folder, tmp_path / "copy", local.clock)
    local.gateway("A1").submit(submission("lost", A=3000))
    with opened(tmp_path / "copy", local.clock) as copy:
        call = copy.operator.open_call("A1", code)
        called = as_telephoned(submission("called", A=4300), call.view.restoration)
        assert copy.operator.enter_bids(call.id, called).number == 1
        late = copy.gateway("A1").submit(submission("late", version=1, A=430))
        assert codes_of(late) == ["version-conflict"]
        standing = verify(copy.gateway("A1").export_record()).content.bids["A"]
        assert standing.bid.exit_pence == 4300
        assert copy.gateway("A1").submit(submission("next", 1, standing.version, A=44)).number == 2
        assert verify(full_record(copy.host)).content.restoration


def test_a_copy_of_an_unused_backup_is_as_old_as_that_backup(local, tmp_path):
    admin.back_up(local.host.folder, tmp_path / "first", local.clock)
    local.clock.now_ms += 1000
    admin.back_up(tmp_path / "first", tmp_path / "second", local.clock)
    with opened(tmp_path / "second", local.clock) as copy:
        assert copy.operator.overview().restoration.backed_up_at_ms == START_MS


def test_the_console_says_that_it_serves_a_backup(tmp_path):
    create_folder(tmp_path / "auction")
    assert main(["host", "backup", str(tmp_path / "auction"), str(tmp_path / "copy")]) == 0
    with server_process(tmp_path / "copy") as server:
        said = server.process.stdout.readline() + server.process.stdout.readline()
    assert "RESTORED from a backup made" in said
    assert "must be placed again" in said


@pytest.mark.parametrize("new_sheet", [False, True])
@pytest.mark.parametrize("restarts", [False, True])
def test_a_code_spent_since_stops_working_once_its_desktop_reconnects(
    tmp_path, new_sheet, restarts
):
    desktop = Desktop(tmp_path / "auction")
    original, book = desktop.auction, CodeBook(desktop.session)
    book.issue(lambda: None, pytest.fail)
    desktop.wait(400)
    backed_up_code = book.sheet.codes[0]
    back_up(original, tmp_path / "copy")
    if new_sheet:
        book.issue(lambda: None, pytest.fail)
    spent, fresh = book.sheet.codes[:2]
    original.operator.open_call("A1", spent)
    desktop.wait(400)
    original.host.close()
    with opened(tmp_path / "copy", desktop.time) as copy:
        desktop.direct = copy.gateway("A1")
        assert unchecked(copy) == ["A1"]
        if restarts:
            book.close()
            desktop.start()
            book = CodeBook(desktop.session)
        desktop.reconnect()
        assert unchecked(copy) == []
        for code in (spent, backed_up_code):
            with pytest.raises(Refusal, match="Ask for code 2"):
                copy.operator.open_call("A1", code)
        assert (book.next_number, book.problem) == (2, None)
        assert copy.operator.open_call("A1", fresh).view.person == "A1"


def back_up(server, target):
    """The hand-worked desktop's server has no site, which a backup copies."""
    with closing(admin.create(target.with_name("site"), small_setup())) as donor:
        for path in (*donor.folder.glob("*.pem"), donor.folder / "site.json"):
            shutil.copy(path, server.host.folder)
    admin.back_up(server.host.folder, target, server.clock)


def test_a_report_never_makes_a_spent_code_work_again(local, tmp_path):
    sheet = local.gateway("A1").new_code_sheet()
    local.operator.open_call("A1", sheet.codes[0])
    admin.back_up(local.host.folder, tmp_path / "copy", local.clock)
    with opened(tmp_path / "copy", local.clock) as copy:
        gateway = copy.gateway("A1")
        assert gateway.report_codes(CodeReport(1, 0, sheet.codes)).sheet.next_code_number == 2
        for report in (CodeReport(2, 0, sheet.codes), CodeReport(1, -1), CodeReport(10**9, 0)):
            with refused("bad-report"):
                gateway.report_codes(report)


def test_every_bidder_is_told_why_the_server_cannot_write(either):
    either.host.go_live()
    either.open_round_1()
    sender, other = either.gateway("A1"), either.gateway("Beta One")
    revision = other.watch(None).view.revision
    with locked_journal(either.host):
        with pytest.raises(NoAnswer, match="cannot write to its disk"):
            sender.submit(submission("s", A=3000))
        assert "cannot write to its disk" in other.watch(revision).trouble.message
        assert either.operator.overview().trouble.code == "cannot-write"
    update = other.watch(revision)
    assert (update.trouble, update.view.clock.paused_at_ms) == (None, START_MS)
    assert isinstance(sender.submit(submission("s", A=3000)), Receipt)


def test_a_changed_price_still_needs_approval_and_comes_before_an_older_send(local):
    local.operator.require_approval("Alpha", True)
    local.open_round_1()
    gateway = local.gateway("A1")
    call = local.operator.open_call("A1", gateway.new_code_sheet().codes[0])
    mixed = submission("phoned", A=4300, AT=None)
    assert not isinstance(local.operator.enter_bids(call.id, mixed), Receipt)
    assert codes_of(gateway.submit(submission("slip", A=430))) == ["call-awaits-approval"]
    assert local.gateway("A2").approve("phoned").number == 1
    assert not isinstance(gateway.submit(submission("online", version=1, A=4300)), Receipt)
    assert json.loads(full_record(local.host))["version"] == 1


def test_a_restored_journal_opens_and_its_record_replays(tmp_path, capsys):
    folder = shutil.copytree(FIXTURE / "folder", tmp_path / "old")
    with opened(folder, HandClock()) as old:
        kinds = [parse(link.body)["kind"] for link in old.host.links()]
        view = old.gateway("A1").watch(None).view
    assert (kinds.count("Restored"), kinds.count("CodesReported")) == (1, 1)
    assert (view.bids["A"].bid, view.bids["A"].version) == (Bid(4300), 2)
    assert (view.sheet.next_code_number, view.restoration.backed_up_at_ms) == (3, START_MS)
    assert json.loads((FIXTURE / "record.json").read_bytes())["version"] == 2
    for name in ("record.json", "group-record.json"):
        assert main(["verify", str(FIXTURE / name)]) == 0
        assert "restored from a backup" in capsys.readouterr().out
