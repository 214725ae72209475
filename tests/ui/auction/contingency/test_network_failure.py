import csv

import pytest
from PySide6.QtCore import Qt

from exitbid.common.london import time_text
from exitbid.common.spoken import spelled_code
from exitbid.ui.auction.contingency.notices import MismatchDialog
from exitbid_engine.gb.bids import Bid
from exitbid_host.protocol.messages import Channel
from tests.printing.paper import printed_codes, save_printout
from tests.servers import submission
from tests.ui.auction.contingency.calling import open_call, tick_and_hang_up
from tests.ui.auction.contingency.conftest import PHONE
from tests.ui.desk_user import DeskUser
from tests.ui.live_user import notice, resume
from tests.ui.user import cells, check_usable


def test_cut_off_mid_round_the_bid_goes_in_by_telephone(
    caller, relay, live, qtbot, tmp_path, picks
):
    screen = caller.screen
    caller.click("Print your verification codes…")
    paper = printed_codes(save_printout(caller, tmp_path / "codes.pdf"))
    assert not screen.contingency.reminder.isVisible()
    caller.bid("A", "30")

    relay.cut()
    caller.enter("A", "72.50")
    caller.send()
    caller.enter("AT", "19")
    caller.wait(lambda: "No answer" in [line.event for line in screen.position.log])
    said = notice(caller, "offline")
    assert f"Last contact {time_text(live.clock())}." in said
    assert "1 bid is in doubt and 1 draft was never sent." in said
    screen.tabs.setCurrentWidget(screen.contingency.tab)
    assert [row[:3] for row in cells(screen.contingency.tab.table)] == [
        ["In doubt", "A", "exit £72.50"],
        ["Never sent", "AT", "exit £19.00"],
        ["Stands", "A", "exit £30.00"],
        ["Stands", "AT", "no bid"],
    ]
    check_usable(caller.shell)

    call = open_call(caller)
    check_usable(call)
    for text in (PHONE, paper[1], *spelled_code(paper[1]), "seventy-two pounds and fifty pence"):
        assert text in caller.reads(call)
    assert call.deadline.text().startswith("Estimate: Round 1 closes in")
    assert list(call.ticks) == ["A", "AT"]
    desk = DeskUser(qtbot)
    try:
        desk.open(live).take_call("A1", paper[1].lower().replace("-", " "))
        assert desk.telephone_bid("A", "72.50") == 2
        desk.end_call()
    finally:
        desk.quit()
    tick_and_hang_up(caller, call, "A")
    assert caller.state("A") == "Telephoned, no receipt yet"
    assert screen.contingency.codes.next_number == 2

    relay.mend()
    caller.wait(lambda: caller.state("A") == "Confirmed" and not screen.position.outbox)
    caller.wait(lambda: not screen.notices.text("offline"))
    held = live.gateway("A2").watch(None).view
    assert screen.position.view.bids == held.bids
    assert (held.bids["A"].bid, held.bids["AT"].bid) == (Bid(7250), Bid())
    assert [each.channel for each in held.receipts] == [Channel.ONLINE, Channel.TELEPHONE]
    assert caller.state("AT") == "Draft, not sent"
    assert not screen.notices.text("telephoned")
    assert screen.contingency.codes.next_number == 2

    log = picks(tmp_path / "log.csv")
    caller.choose("Export log…")
    caller.wait(log.exists)
    text = log.read_text(encoding="utf-8-sig")
    events = [row["Event"] for row in csv.DictReader(text.splitlines())]
    assert {"Sending", "No answer", "Offline", "Telephoned", "Back online"} <= set(events)
    assert paper[1] not in text


@pytest.mark.parametrize(
    ("choice", "state"),
    [("Draft what I telephoned", "Draft, not sent"), ("Let the server’s stand", "Confirmed")],
)
def test_a_misheard_price_is_announced_loudly(caller, relay, live, choice, state, monkeypatch):
    screen, sounded = caller.screen, []
    monkeypatch.setattr(
        screen.alarms, "sound", lambda title, _, loud: sounded.append((title, loud))
    )
    relay.cut()
    caller.enter("A", "15")
    call = open_call(caller)
    taken = live.operator.open_call("A1", call.code.code.text())
    live.operator.enter_bids(taken.id, submission("misheard", A=5000))
    tick_and_hang_up(caller, call, "A")

    relay.mend()
    said = notice(caller, "telephoned")
    assert "A: you telephoned exit £15.00, but the server holds exit £50.00." in said
    assert sounded.count(("NOT as telephoned.", True)) == 1
    caller.click("Put it right…")
    check_usable(dialog := caller.dialog(MismatchDialog))
    caller.click(choice, dialog)
    assert (caller.state("A"), screen.notices.text("telephoned")) == (state, "")
    assert screen.position.standing("A").bid == Bid(5000)


def test_ticks_and_codes_outlast_escape_and_a_restart_with_no_network(caller, relay):
    codes = caller.screen.contingency.codes.sheet.codes
    relay.cut()
    caller.enter("A", "40")
    open_call(caller)
    caller.tab_to("A: read back correctly")
    caller.press(Qt.Key.Key_Space)
    caller.press(Qt.Key.Key_Escape)
    caller.shell.show_start()

    screen = resume(caller)
    caller.wait(lambda: screen.contingency.codes.sheet)
    assert caller.state("A") == "Telephoned, no receipt yet"
    call = open_call(caller)
    assert (call.code.code.text(), call.ticks) == (codes[1], {})
    assert "There is no bid to read out" in caller.reads(call)
    caller.click("Later", call)
    assert call.code.code.text() == codes[2]
