"""A mistaken send that is in doubt gives way to whatever the bidder says next."""

import pytest
from PySide6.QtCore import Qt

from exitbid.ui.auction.contingency.take_back import TakeBackDialog
from exitbid_engine.gb.bids import Bid
from exitbid_host.protocol import wire
from exitbid_host.protocol.messages import Channel
from tests.servers import submission
from tests.ui.auction.contingency.calling import on_show, open_call, tick_and_hang_up
from tests.ui.live_user import notice, resume, wait_until_connected
from tests.ui.user import check_usable


@pytest.fixture
def at_43(caller):
    caller.bid("A", "43")
    return caller


def send_into_a_hold(user, relay, **prices):
    """The line then fails, with the send still on its way."""
    relay.hold(wire.SUBMIT)
    for cmu_id, price in prices.items():
        user.enter(cmu_id, price)
    user.send()
    user.wait(lambda: relay.held)
    relay.cut()
    notice(user, "offline")


def send_and_lose_the_reply(user, relay, price):
    user.enter("A", price)
    review = user.review()
    # The poll that is waiting would bring the receipt.
    relay.cut()
    notice(user, "offline")
    relay.mend()
    relay.drop(wire.WATCH, wire.LOOK_UP)
    relay.drop_replies(wire.SUBMIT, then_cut=True)
    delivered = relay.delivered.count(wire.SUBMIT.path)
    user.click("Send 1 bid", review)
    user.wait(lambda: relay.delivered.count(wire.SUBMIT.path) > delivered)
    user.wait(lambda: "No answer" in [line.event for line in user.screen.position.log])


def take_back(user):
    """Returns what the dialog showed."""
    user.click("Take back…", user.screen.notices)
    dialog = user.dialog(TakeBackDialog)
    check_usable(dialog)
    shown = user.reads(dialog)
    user.click("Take back", dialog)
    return shown


def reconnect(user, relay):
    relay.mend()
    user.wait(lambda: not (user.screen.position.outbox or user.screen.position.telephoned))
    wait_until_connected(user)


def telephone(live, call, pence, version):
    opened = live.operator.open_call("A1", call.code.code.text())
    return live.operator.enter_bids(opened.id, submission("call", version=version, A=pence))


def test_a_call_that_confirms_the_standing_price_stops_the_send(at_43, relay, live):
    user = at_43
    send_into_a_hold(user, relay, A="4.30")
    call = open_call(user)
    assert "In doubt: the server may already hold exit £4.30." in user.reads(call)
    user.click("Keep exit £43.00 instead", call)
    assert "forty-three pounds" in user.reads(call)
    assert "Ask the auctioneer to confirm what stands" in user.reads(call)
    check_usable(call)
    receipt = telephone(live, call, 4300, version=1)
    tick_and_hang_up(user, call, "A", receipt=str(receipt.number))
    assert user.row("A").detail.text == "Receipt 2, as read out to you"
    assert user.screen.footer.summary.text() == "1 telephoned but not yet confirmed."
    assert user.screen.outstanding() == "1 telephoned bid is not yet confirmed."

    relay.release()
    assert live.host.auction_state.bids["A"] == Bid(4300)
    reconnect(user, relay)
    assert (user.state("A"), user.cell("A").text) == ("Confirmed", "43.00")
    channels = [each.channel for each in user.screen.position.view.receipts]
    assert channels == [Channel.ONLINE, Channel.TELEPHONE]
    assert on_show(user) == ""


def test_only_what_a_call_did_not_cover_returns_to_the_drafts(at_43, relay, live):
    user = at_43
    send_into_a_hold(user, relay, A="42", AT="19")
    user.enter("A", "44")
    call = open_call(user)
    telephone(live, call, 4400, version=1)
    tick_and_hang_up(user, call, "A")
    relay.release()
    reconnect(user, relay)
    assert (user.state("A"), user.cell("A").text) == ("Confirmed", "44.00")
    assert (user.state("AT"), user.cell("AT").text) == ("Draft, not sent", "19.00")
    assert user.row("AT").detail.text == "The call did not cover it"
    assert user.screen.notices.ranked() == ["refused"]
    assert on_show(user).startswith("Your call did not cover the whole send.")


def test_keeping_a_price_moves_no_other_bid_under_the_mouse(at_43, relay):
    user = at_43
    send_into_a_hold(user, relay, A="4.30", AT="19")
    call = open_call(user)
    user.tab_to("AT: read back correctly")
    user.press(Qt.Key.Key_Space)
    assert not user.button("Keep no bid instead", call).isEnabled()
    user.tab_to("Keep exit £43.00 instead")
    user.press(Qt.Key.Key_Space)
    assert user.focused() is call.ticks["A"]
    first, second = (call.ticks[key] for key in ("AT", "A"))
    user.wait(lambda: first.parentWidget().y() < second.parentWidget().y())
    assert (first.isChecked(), second.isChecked()) == (True, False)
    user.press(Qt.Key.Key_Tab)
    assert user.focused() is call.receipt
    user.press(Qt.Key.Key_Escape)
    assert (user.state("A"), user.cell("A").text) == ("Draft, not sent", "43.00")
    assert user.state("AT") == "Telephoned, no receipt yet"
    assert "with no receipt yet" in user.screen.footer.summary.text()


def test_a_send_that_was_typed_over_is_never_sent_again(caller, relay, live, time):
    caller.bid("A", "38")
    relay.black_hole()
    caller.enter("A", "3.80")
    caller.send()
    caller.wait(lambda: all(each.released for each in caller.screen.position.outbox.values()))
    time.skip(6)
    assert "1 bid is in doubt" in notice(caller, "offline")
    caller.enter("A", "38")
    assert caller.row("A").detail.text == "In doubt: exit £3.80"

    relay.mend()
    time.skip(10)
    reconnect(caller, relay)
    assert relay.delivered.count(wire.SUBMIT.path) == 1
    assert live.host.auction_state.bids["A"] == Bid(3800)
    assert (caller.state("A"), caller.cell("A").text) == ("Confirmed", "38.00")
    assert on_show(caller).startswith("Not sent again.")


def test_a_copy_that_lands_after_it_was_typed_over_is_announced(at_43, relay):
    user = at_43
    send_into_a_hold(user, relay, A="4.30")
    user.enter("A", "44")
    take_back(user)
    assert user.row("A").detail.text == "Taken back, in doubt: exit £4.30"
    relay.release()
    reconnect(user, relay)
    assert on_show(user).endswith("The server now holds A: exit £4.30.")
    assert (user.cell("A").text, user.cell("A").note) == ("44.00", "4.30 stands")


def test_taking_back_outlasts_a_restart_and_closes_the_send_first(at_43, relay, live):
    user = at_43
    send_into_a_hold(user, relay, A="4.30")
    assert "A: exit £4.30, in place of exit £43.00" in take_back(user)
    user.shell.show_start()
    resume(user)
    assert user.state("A") == "Taken back, no answer yet"

    asked = len(relay.asked)
    reconnect(user, relay)
    assert wire.SUBMIT.path not in relay.asked[asked:]
    relay.release()
    assert live.host.auction_state.bids["A"] == Bid(4300)
    assert (user.state("A"), user.cell("A").text) == ("Confirmed", "43.00")
    assert on_show(user) == "Taken back. It never counted, and now never can: A: exit £4.30."
    user.click("Draft it again")
    assert (user.state("A"), user.cell("A").text) == ("Draft, not sent", "4.30")


def test_a_send_that_had_counted_leaves_the_earlier_price_as_a_draft(at_43, relay, live, sounded):
    user = at_43
    send_and_lose_the_reply(user, relay, "31")
    assert (user.cell("A").text, user.cell("A").note) == ("31.00", "this or 43.00 stands")
    take_back(user)
    reconnect(user, relay)
    assert on_show(user).startswith("That send had already counted.")
    assert ("That send had already counted.", True) in sounded
    assert (user.cell("A").text, user.cell("A").note) == ("43.00", "31.00 stands")
    user.send()
    user.wait(lambda: user.state("A") == "Confirmed")
    assert live.host.auction_state.bids["A"] == Bid(4300)
    assert on_show(user) == ""
