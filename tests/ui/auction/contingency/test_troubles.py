"""A line that goes silent, approvals while cut off, and many troubles at once."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from exitbid.common.spoken import Phrase
from exitbid.connection import state as contact
from exitbid.contingency.call import CallLine, CallScript
from exitbid.ui.auction.contingency.call import CallDialog
from exitbid.ui.live.approval_dialog import ApprovalDialog
from tests.servers import submission
from tests.ui.auction.contingency.calling import open_call, tick_and_hang_up
from tests.ui.live_user import notice, wait_until_connected
from tests.ui.user import check_usable


@pytest.fixture
def approving(caller, live):
    live.desk().require_approval("Alpha", True)
    caller.wait(lambda: caller.screen.position.view.requires_approval)
    return caller


def test_fifteen_seconds_of_silence_are_offline_with_no_request_failing(caller, live):
    screen, heard = caller.screen, caller.screen.session.contact
    now_ms = heard._steady() - heard.silent_ms + contact.SILENCE_MS - 1
    # While the server is held, it accepts connections and answers nothing.
    with live.host.transaction():
        heard._steady = lambda: now_ms
        screen.tick()
        assert not screen.notices.text("offline")
        now_ms += contact.SILENCE_MS
        assert "gone silent" in notice(caller, "offline")
        assert "Last contact" in notice(caller, "offline")
        assert "Offline" in caller.reads(screen.banner)
        assert "Connected" not in caller.reads(screen.banner)
        assert "(estimate)" in caller.reads()
    live.desk().send_message("Still here")
    wait_until_connected(caller)
    caller.wait(lambda: not screen.notices.text("offline"))


def test_a_pause_is_not_relied_on_while_cut_off(caller, relay, live):
    live.desk().pause()
    assert "is paused" in notice(caller, "state")
    relay.cut()
    assert "may be running again" in notice(caller, "offline")
    assert not caller.screen.notices.text("state")
    call = open_call(caller)
    assert call.deadline.text() == "Ask how long is left."
    tick_and_hang_up(caller, call)
    relay.mend()
    assert "is paused" in notice(caller, "state")


def telephone(user, relay, live, said, heard_pence):
    relay.cut()
    user.enter("A", said)
    call, desk = open_call(user), live.desk()
    opened = desk.open_call("A1", user.screen.contingency.codes.sheet.codes[0])
    desk.enter_bids(opened.id, submission("phoned", A=heard_pence))
    tick_and_hang_up(user, call, "A")
    relay.mend()


def test_a_misheard_bid_is_shown_before_a_colleague_approves_it(approving, relay, live):
    telephone(approving, relay, live, "19.50", 1590)
    assert "with exit £15.90 awaiting approval" in notice(approving, "telephoned")
    assert "Withdraw it before a colleague approves it" in notice(approving, "held")
    approving.click("See or withdraw…")
    approving.click("Withdraw", approving.dialog(ApprovalDialog))
    approving.wait(lambda: not approving.screen.notices.text("held"))
    assert notice(approving, "telephoned").endswith("the server holds no bid.")


def test_a_telephoned_bid_that_the_server_holds_for_approval_says_so(approving, relay, live):
    telephone(approving, relay, live, "19.50", 1950)
    assert "must approve it" in notice(approving, "held")
    assert approving.state("A") == "Awaiting approval"
    assert not approving.screen.notices.text("telephoned")


def test_an_approver_who_is_cut_off_is_told_what_to_ask_for(approving, relay, live):
    live.gateway("A2").submit(submission("theirs", A=4150))
    notice(approving, "approve")
    relay.cut()
    assert "1 bid awaits approval" in notice(approving, "offline")
    said = approving.reads(open_call(approving))
    assert "A2 needs your approval for 1 bid (A: exit £41.50)" in said


def test_many_notices_fit_the_window_and_the_gravest_come_first(caller):
    notices = caller.screen.notices
    notices.put("grave", "Grave.", "Act on this", "bad")
    for number in range(7):
        notices.put_dismissible(str(number), f"News {number}.", f"Detail {number}", "waiting")
    check_usable(caller.shell)
    assert "Act on this" in caller.reads(notices)
    caller.click("7 more")
    assert all(f"Detail {number}" in caller.reads(notices) for number in range(7))
    for number in range(5):
        notices.remove(str(number))
    assert caller.button("2 more")
    assert all(text in caller.reads(notices) for text in ("Act on this", "Detail 5", "Detail 6"))


def test_a_long_call_opens_on_its_first_bids_and_tabs_through_all_in_order(user):
    line = CallLine("", "", (Phrase("Exit Bid £1.00", "one pound"),))
    keys = [f"CMU{number}" for number in range(45)]
    lines = tuple(replace(line, key=key, title=key) for key in keys)
    call = CallDialog(user.shell, CallScript("0", "Hello", lines))
    call.open()
    assert call.ticks[keys[0]].isVisible()
    assert not call.ticks[keys[-1]].isVisible()
    user.wait(call.ticks[keys[-1]].isVisible)
    user.activate(call)
    user.tab_to("CMU0: read back correctly")
    for key in keys:
        assert user.focused() is call.ticks[key]
        user.press(Qt.Key.Key_Tab)
