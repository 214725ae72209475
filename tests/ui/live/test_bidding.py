from PySide6.QtCore import Qt

from exitbid.ui.auction.receipts.dialog import ReceiptDialog
from exitbid.ui.auction.review import ReviewDialog
from exitbid.ui.live.colleagues import ConflictDialog
from exitbid_engine.gb.bids import Bid
from exitbid_host.audit.verification import verify
from exitbid_host.protocol.messages import Standing
from tests.printing.paper import save_printout
from tests.servers import submission
from tests.ui.live_user import join, notice, resume
from tests.ui.user import cells, check_usable


def tab_titles(user):
    return [user.screen.tabs.tabText(place) for place in range(user.screen.tabs.count())]


def countdown(user):
    return user.screen.clock.countdown.figure.text()


def test_the_screen_follows_the_auctioneer_on_the_hosts_clock(live, joined):
    user = joined("A1")
    assert tab_titles(user) == ["Bids", "Plan", "Messages", "Contingency", "History", "Results"]
    assert "has not started" in notice(user, "state")
    check_usable(user.shell)
    user.enter("A", "30")
    live.open_round_1()
    # This desktop's own clock is weeks away from the host's.
    user.wait(lambda: countdown(user).startswith("9:5"))
    assert not user.screen.notices.text("state")
    assert user.state("A") == "Draft, not sent"

    live.operator.pause()
    assert "stays open" in notice(user, "state")
    assert countdown(user) == "10:00"
    user.send()
    user.wait(lambda: user.state("A") == "Confirmed")
    live.operator.resume()
    live.operator.extend(300_000)
    assert "now closes at 08:15:00, not 08:10:00" in notice(user, "timetable")

    live.play_to_the_end()
    user.wait(lambda: "provisional" in user.screen.notices.text("state"))
    assert user.screen.results.price.figure.text() == "£35.00"
    live.operator.declare(Standing.ANNULLED, "A wrong register.")
    user.wait(lambda: "annulled" in user.screen.notices.text("state"))
    assert "A wrong register." in notice(user, "state")
    assert user.state("A") == "No agreement"


def test_a_cancelled_auction_says_why_and_takes_no_bid(live, joined):
    live.open_round_1()
    user = joined("A1")
    live.operator.declare(Standing.CANCELLED, "A fault.")
    assert notice(user, "state") == "The auction was cancelled. Nobody gets an agreement. A fault."
    assert not user.screen.review_action.isEnabled()


def test_a_colleagues_bid_lands_and_a_clash_shows_both_values(live, joined):
    live.open_round_1()
    user, colleague = joined("A1"), live.gateway("A2")
    colleague.submit(submission("one", AT=2000))
    assert notice(user, "colleague") == "A2 placed 1 bid. AT: exit £20.00"

    user.enter("A", "30")
    colleague.submit(submission("two", A=3500))
    assert "What stands: exit £35.00. Your draft: exit £30.00." in notice(user, "conflict")
    user.click("Decide…")
    dialog = user.dialog(ConflictDialog)
    assert cells(dialog.table) == [["A", "exit £35.00", "A2", "exit £30.00"]]
    check_usable(dialog)
    user.click("Keep what stands", dialog)
    assert (user.state("A"), user.screen.notices.text("conflict")) == ("Confirmed", "")

    user.enter("A", "31")
    colleague.submit(submission("three", version=1, A=3600))
    notice(user, "conflict")
    user.send()
    user.wait(lambda: user.state("A") == "Confirmed")
    assert live.host.auction_state.bids["A"] == Bid(3100)


def test_messages_are_counted_until_read_and_stay_text(live, joined):
    user = joined("A1")
    live.operator.send_message("<b>Welcome</b>")
    live.operator.send_message("For Beta alone", "Beta")
    live.operator.send_message("For Alpha", "Alpha")
    user.wait(lambda: "Messages (2)" in tab_titles(user))
    user.choose("Close")
    resume(user)
    assert notice(user, "message") == "The auctioneer says: For Alpha"
    user.click("Read")
    assert "Messages" in tab_titles(user)
    assert not user.screen.notices.text("message")
    user.activate(user.shell)
    user.screen.messages.setFocus()
    user.type("When do we start?")
    user.press(Qt.Key.Key_Return)
    user.wait(lambda: "When do we start?" in user.reads() and not user.screen.messages.text.text())
    assert "<b>Welcome</b>" in user.reads()
    assert "Beta" not in user.reads()
    check_usable(user.shell)
    user.choose("Close")
    resume(user)
    assert "Messages" in tab_titles(user)


def test_a_receipt_is_opened_from_history_saved_and_printed(live, joined, picks, tmp_path):
    live.open_round_1()
    user = joined("A1")
    user.bid("A", "30")
    user.bid("AT", "20")
    history, host_key = user.screen.history, user.screen.position.view.host_key
    user.screen.tabs.setCurrentWidget(history)
    history.table.selectRow(1)
    user.click("Receipts…")
    dialog = user.dialog(ReceiptDialog)
    assert cells(dialog.table) == [["A", "exit £30.00", ""]]
    check_usable(dialog)
    saved = picks(tmp_path / "receipt.json")
    user.click("Save…", dialog)
    user.wait(saved.exists)
    assert verify(saved.read_bytes(), host_key).content.submission.changes[0].bid == Bid(3000)
    user.click("Print…", dialog)
    (page,) = save_printout(user, tmp_path / "receipt.pdf")
    assert all(text in page for text in ("LIVE", "Receipt 1", "exit £30.00", host_key[:8]))
    user.click("Close", dialog)

    record = picks(tmp_path / "record.json")
    user.click("Export my signed record…")
    user.wait(record.exists)
    assert len(verify(record.read_bytes(), host_key).content.receipts) == 2
    picks(tmp_path / "missing" / "record.json")
    user.click("Export my signed record…")
    assert "no such folder" in user.reads(user.dialog(title="not written"))


def test_a_revoked_desktop_is_told_and_a_new_invitation_keeps_its_drafts(live, joined):
    live.open_round_1()
    user = joined("A1")
    user.bid("AT", "20")
    user.enter("A", "30")
    with live.host.transaction(reading=True) as transaction:
        (desktop_key,) = transaction.host_state.people["A1"].desktops
    live.operator.revoke("A1", desktop_key)
    assert "can no longer bid" in notice(user, "access")
    assert user.state("AT") == "Confirmed"
    user.click("Use a new invitation…")
    join(user, live.invitation("A1"))
    user.send()
    user.wait(lambda: user.state("A") == "Confirmed")


def test_a_send_that_crosses_a_colleagues_comes_back_with_both_values(live, joined, monkeypatch):
    live.open_round_1()
    user, colleague = joined("A1"), live.gateway("A2")
    submit = user.screen.session.gateway.submit

    def overtaken(mine):
        colleague.submit(submission("quicker", A=3500))
        return submit(mine)

    monkeypatch.setattr(user.screen.session.gateway, "submit", overtaken)
    user.enter("A", "30")
    user.send()
    assert "What stands: exit £35.00. Your draft: exit £30.00." in notice(user, "conflict")
    user.click("Decide…")
    user.click("Review and send mine…", user.dialog(ConflictDialog))
    assert not user.dialog(ReviewDialog).send.isEnabled()
    assert live.host.auction_state.bids["A"] == Bid(3500)
