"""A desktop that cannot save, and a server that has gone back to its backup."""

import errno
from urllib.parse import urlsplit

import pytest

from exitbid.common.london import date_time_text
from exitbid.storage.vault import vault
from exitbid.ui.auction.contingency.call import CallDialog
from exitbid.ui.auction.review import ReviewDialog
from exitbid.ui.unlock import vault_folder
from exitbid_engine.gb.bids import Bid
from exitbid_engine.problems import Refusal
from exitbid_host.deploy import admin
from tests.servers import serving_again
from tests.ui.auction.contingency.calling import on_show, tick_and_hang_up
from tests.ui.live_user import notice
from tests.ui.user import check_usable


def fill_the_disk(monkeypatch):
    def refuse(path, _):
        raise OSError(errno.ENOSPC, "No space left on device", str(path))

    monkeypatch.setattr(vault, "write_atomically", refuse)


def test_a_full_disk_is_named_and_both_ways_to_bid_work(caller, live, monkeypatch, sounded):
    caller.enter("A", "30")
    review = caller.review()
    with monkeypatch.context() as patch:
        fill_the_disk(patch)
        caller.click("Send 1 bid", review)
        caller.wait(lambda: caller.state("A") == "Not sent")
        said = on_show(caller)
        assert f"The folder {vault_folder()} cannot be written, because its disk is full" in said
        assert ("Not sent.", True) in sounded
        assert "A" not in live.host.auction_state.bids
        check_usable(caller.shell)

        caller.click("Bid by telephone…", caller.screen.notices)
        call = caller.dialog(CallDialog)
        assert list(call.ticks) == ["A"]
        tick_and_hang_up(caller, call)
        caller.click("Send without saving…", caller.screen.notices)
        caller.click("Send 1 bid without saving", caller.dialog(ReviewDialog))
        caller.wait(lambda: caller.state("A") == "Confirmed")
        assert live.host.auction_state.bids["A"] == Bid(3000)
    caller.enter("AT", "20")
    caller.wait(lambda: not on_show(caller))


def test_a_served_backup_says_so_and_a_spent_code_stops_working(
    caller, relay, live, time, tmp_path, sounded
):
    screen, backup = caller.screen, tmp_path / "backup"
    caller.bid("A", "30")
    made_ms = live.clock()
    admin.back_up(live.host.folder, backup, live.clock)
    time.skip(2)
    caller.bid("A", "40")
    spent = screen.contingency.codes.sheet.codes[0]
    live.operator.open_call("A1", spent)
    caller.wait(lambda: screen.contingency.codes.next_number == 2)
    relay.cut()

    with serving_again(backup, live.clock) as restored:
        relay.server_port = urlsplit(restored.site.address).port
        relay.mend()
        notice(caller, "lost")
        caller.wait(lambda: not screen.notices.text("offline"))
        assert on_show(caller) == (
            "The server was restored from a backup. "
            f"Any bid placed after {date_time_text(made_ms)} must be placed again. "
            "1 of yours is a draft again."
        )
        assert ("The server was restored from a backup.", True) in sounded
        assert (caller.state("A"), caller.cell("A").note) == ("Lost by the server", "30.00 stands")
        assert not any("receipt stands" in each.text for each in screen.position.view.messages)
        check_usable(caller.shell)

        caller.wait(lambda: screen.position.view.sheet.next_code_number == 2)
        with pytest.raises(Refusal, match="used"):
            restored.operator.open_call("A1", spent)
        caller.send()
        caller.wait(lambda: caller.state("A") == "Confirmed")
        assert restored.host.auction_state.bids["A"] == Bid(4000)
        relay.cut()
