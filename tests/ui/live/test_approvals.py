import pytest
from PySide6.QtCore import Qt

from exitbid.files.isem.examples import load_example
from exitbid.ui.auction.receipts.dialog import ReceiptDialog
from exitbid.ui.live.approval_dialog import ApprovalDialog
from exitbid_engine.gb.bids import Bid
from exitbid_host.protocol.messages import BidChange, Submission
from tests.servers import isem_setup, serving, submission
from tests.ui.live_user import join, notice
from tests.ui.user import cells, check_usable


@pytest.fixture
def live(live):
    live.gateway("A1"), live.gateway("A2")
    live.operator.require_approval("Alpha", True)
    live.open_round_1()
    return live


def sent(user, price):
    user.enter("A", price)
    user.send()
    user.wait(lambda: user.state("A") == "Awaiting approval")
    return user


def asked(user):
    user.click("Approve or decline…")
    return user.dialog(ApprovalDialog)


def test_a_bid_counts_only_once_a_colleague_has_checked_and_approved_it(live, joined):
    sender, second = sent(joined("A1"), "72"), joined("A2")
    assert "does not count yet. A2 must approve it" in notice(sender, "held")
    dialog = asked(second)
    assert cells(dialog.table)[0][:3] == ["A", "no bid", "exit £72.00"]
    check_usable(dialog)
    assert not dialog.approve.isEnabled()
    second.click("I have checked those that take effect now", dialog)
    second.press(Qt.Key.Key_Return)
    assert dialog.status.isHidden()
    assert "A" not in live.host.auction_state.bids
    second.click("Approve", dialog)
    for user in (sender, second):
        user.wait(lambda user=user: user.state("A") == "Confirmed")
        assert not user.screen.notices.text("held") + user.screen.notices.text("approve")
    assert live.host.auction_state.bids["A"] == Bid(7200)
    assert sender.screen.position.view.receipts[0].approved_by == "A2"


def test_a_declined_or_withdrawn_bid_returns_to_its_senders_drafts(live, joined):
    sender, second = sent(joined("A1"), "30"), joined("A2")
    dialog = asked(second)
    dialog.reason.setText("The plan says 32.")
    second.click("Decline", dialog)
    assert "A2 declined this submission. The plan says 32." in notice(sender, "refused")

    sent(sender, "32").click("See or withdraw…")
    dialog = sender.dialog(ApprovalDialog)
    assert not sender.button("Approve", dialog)
    sender.click("Withdraw", dialog)
    sender.wait(lambda: sender.state("A") == "Refused, not placed")
    assert sender.screen.position.drafts["A"].texts == {"exit_price": "32.00"}
    assert "A" not in live.host.auction_state.bids


def test_an_open_dialog_says_when_its_submission_has_lapsed(live, joined):
    live.gateway("A1").submit(submission("held", A=3000))
    user = joined("A2")
    dialog = asked(user)
    live.next_phase()
    user.wait(lambda: "It does not count" in user.reads(dialog))
    assert not dialog.approve.isEnabled()


def test_an_approval_that_the_host_refuses_is_not_shown_as_placed(live, joined):
    colleague = live.gateway("A1")
    colleague.submit(submission("first", A=3000))
    colleague.submit(submission("second", A=3100))
    live.gateway("A2").approve("second")
    user = joined("A2")
    user.click("Approve", asked(user))
    assert "Not approved, and it does not count." in notice(user, "approval")
    assert user.screen.position.standing("A").bid == Bid(3100)


def test_a_sealed_offer_is_approved_and_receipted_in_its_own_words(user, tmp_path):
    with serving(tmp_path / "sealed", isem_setup()) as live:
        sender = live.gateway("A1")
        screen = join(user, live.invitation("A2"))
        live.operator.require_approval("Alpha", True)
        live.open_round_1()
        offer = load_example("isem-example")[2]["F"]
        sender.submit(Submission("held", 1, (BidChange("F", 0, offer),)))
        assert "1 offer. Nothing counts unless it is approved before the gate" in notice(
            user, "approve"
        )
        dialog = asked(user)
        offered = cells(dialog.table)[0][2]
        assert "€" in offered
        dialog.checked.setChecked(True)
        user.click("Approve", dialog)
        user.wait(lambda: screen.position.standing("F").bid == offer)
        user.choose("Receipts…")
        assert cells(user.dialog(ReceiptDialog).table) == [["F", offered, ""]]
        assert "Plan" not in map(screen.tabs.tabText, range(screen.tabs.count()))
