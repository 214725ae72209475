"""Against `exitbid host serve` in a process of its own, on the wall clock."""

import pytest

from exitbid.cli import main
from exitbid.ui.auction.receipts.dialog import ReceiptDialog
from exitbid_engine.clock import Phase
from exitbid_engine.gb.bids import Bid
from exitbid_host.deploy import admin
from exitbid_host.protocol.desk_messages import StartPlan
from tests.builders import taker
from tests.servers import AUCTIONEER, create_folder, server_process, small_setup
from tests.ui.desk_user import DeskUser
from tests.ui.live_user import join, notice, resume, unlock
from tests.ui.user import cells


@pytest.fixture
def desk(qtbot):
    user = DeskUser(qtbot)
    yield user
    user.quit()


def test_an_auctioneer_and_three_bidders_reach_final_results_that_verify(
    desk, new_user, picks, tmp_path, capsys
):
    folder = tmp_path / "auction"
    # Round 1 clears. A is added back at £71, and the rival at £72 is too large to follow it.
    cmus = [taker("BASE", 42_000) if c.cmu_id == "BASE" else c for c in small_setup().cmus]
    rivals = {"RIVAL": Bid(7200)}
    create_folder(folder, small_setup(cmus=tuple(cmus), simulated_bids=rivals, holds_results=True))
    with server_process(folder) as live:
        people = (AUCTIONEER, "A1", "A2", "Beta One")
        bidders = first, second, rival = [new_user() for _ in range(3)]
        for name, user in zip(people, (desk, *bidders), strict=True):
            join(unlock(user, tmp_path / name), live.invitation(name))
        desk.wait(desk.screen.is_settled)
        desk.start("0", "0:06")
        # A paused round takes bids, so a slow machine cannot make them late.
        desk.click("Pause")
        for user in bidders:
            user.wait(lambda user=user: "stays open" in user.screen.notices.text("state"))
        first.bid("A", "30")
        assert notice(second, "colleague") == "A1 placed 1 bid. A: exit £30.00"
        second.bid("A", "71")
        rival.bid("BETA-CMU", "73.50")
        desk.resume()
        desk.wait(lambda: desk.clock.phase is Phase.ENDED)
        desk.publish_results()
        desk.make_final()
        for user in bidders:
            user.wait(lambda user=user: "These results are final." in user.reads())
            assert user.screen.results.price.figure.text() == "£71.00"
        states = (first.state("A"), second.state("A"), rival.state("BETA-CMU"))
        assert states == ("Agreement", "Agreement", "No agreement")
        assert "BETA" not in repr(first.screen.position.view)
        own = picks(tmp_path / "alpha.json")
        second.choose("Export my signed record…")
        second.wait(own.exists)
        desk.export_record(full := tmp_path / "record.json")
    key = first.screen.position.view.host_key
    assert [main(["verify", str(path), "--key", key]) for path in (own, full)] == [0, 0]
    assert "£71.00" in capsys.readouterr().out


def test_a_host_that_is_restored_from_a_backup_is_not_believed_to_hold_later_bids(user, tmp_path):
    folder, backup = tmp_path / "auction", tmp_path / "backup"
    create_folder(folder)
    with server_process(folder) as live:
        live.desk().start(StartPlan(0, 600_000, 60_000))
        join(user, live.invitation("A1"))
        user.wait(lambda: not user.screen.notices.text("state"))
        user.bid("A", "30")
        admin.back_up(folder, backup)
        user.bid("A", "40")
    with server_process(backup, live.address.rpartition(":")[2]):
        user.wait(lambda: "1 of yours is a draft again" in user.reads())
        assert "The server was restored from a backup." in user.reads()
        assert user.screen.position.standing("A").bid == Bid(3000)
        user.click("Lost receipts…")
        dialog = user.dialog(ReceiptDialog)
        assert cells(dialog.table) == [["A", "exit £40.00", ""]]
        user.click("Close", dialog)
        assert user.screen.position.drafts["A"].texts == {"exit_price": "40.00"}
        user.send()
        user.wait(lambda: user.state("A") == "Confirmed")
        user.choose("Close")
        resume(user)
        user.choose("Lost receipts…")
        assert user.dialog(ReceiptDialog).receipt.number == 2
