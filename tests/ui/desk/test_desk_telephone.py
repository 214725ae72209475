import pytest
from PySide6.QtCore import Qt

from exitbid.ui.desk.call_page import CHANGED
from exitbid.ui.desk.read_back import ReadBackDialog
from exitbid.ui.desk.telephone import LAPSED
from exitbid_engine.gb.bids import Bid
from exitbid_host.actions.records import full_record
from exitbid_host.actions.telephone import LONGEST_CALL_MS
from exitbid_host.auction_setup import AUCTIONEER
from exitbid_host.audit.verification import verify
from exitbid_host.protocol import codes
from exitbid_host.protocol.messages import BidChange, Channel, Submission
from tests.engine.gb.design2013.building import zonal_setup
from tests.servers import codes_of, isem_setup, serving, small_setup, submission
from tests.ui.user import check_usable


@pytest.fixture
def sheet(live):
    return live.gateway("A1").new_code_sheet().codes


@pytest.fixture
def on_call(live, sheet, desk):
    live.open_round_1()
    desk.take_call("A1", sheet[0])
    return desk


def receipts(live):
    return live.gateway("A2").watch(None).view.receipts


def enter_on_a_line_that_fails(desk, when):
    setattr(desk.wire, when, "enter_bids")
    desk.enter("A", "30")
    desk.agree(desk.read_back())
    desk.wait(lambda: "No answer yet" in desk.outcome)


def test_a_call_is_taken_by_keyboard_and_ends_with_a_receipt(live, sheet, desk):
    live.open_round_1()
    desk.catch_up()
    desk.control(Qt.Key.Key_2)
    desk.type("a1")
    desk.press(Qt.Key.Key_Return)
    assert "Ask for code 1" in desk.reads()
    assert desk.call is None
    check_usable(desk.shell)
    desk.type(" ".join(sheet[0].lower().replace("-", "")))
    desk.press(Qt.Key.Key_Return)
    desk.wait(lambda: desk.call)
    assert desk.table.source.ids == ["A", "AT"]
    desk.enter("A", "32,5")
    desk.control(Qt.Key.Key_Return)
    reading = desk.dialog(ReadBackDialog)
    assert "£32.50" in desk.reads(reading)
    assert "thirty-two pounds and fifty pence" in desk.reads(reading)
    assert not reading.confirm.isEnabled()
    check_usable(reading)
    desk.press(Qt.Key.Key_Space)
    desk.press(Qt.Key.Key_Return)
    assert "enter_bids" not in desk.wire.asked
    desk.tab_to("Enter 1 bid")
    desk.press(Qt.Key.Key_Space)
    desk.wait(lambda: "receipt number 1" in desk.outcome)
    assert desk.state("A") == "Confirmed"
    check_usable(desk.shell)
    (receipt,) = receipts(live)
    assert (receipt.person, receipt.entered_by) == ("A1", AUCTIONEER)
    assert receipt.channel is Channel.TELEPHONE
    assert receipt.submission.changes[0].bid.exit_pence == 3250
    desk.end_call()
    assert "32.50" not in desk.reads()
    assert desk.pick_caller("A1") == "Ask for code 2"


def test_each_kind_of_bad_code_is_explained(live, sheet, desk):
    assert desk.pick_caller("A2") == "No codes"
    desk.take_call("A1", sheet[0])
    desk.end_call()
    assert "has been used. Ask for code 2" in desk.try_code("A1", sheet[0])
    assert "further down the sheet. Ask for code 2" in desk.try_code("A1", sheet[5])
    slip = sheet[1][:-1] + ("A" if sheet[1][-1] != "A" else "C")
    assert "does not count" in desk.try_code("A1", slip)
    assert "Tries left: 4" in desk.try_code("A1", codes.new_code())
    for _ in range(4):
        desk.try_code("A1", codes.new_code())
    assert desk.pick_caller("A1") == "Blocked"
    assert desk.call is None
    desk.click("Lift the block…")
    desk.click("Lift the block", desk.dialog(title="Lift"))
    desk.take_call("A1", sheet[1])


def test_a_price_that_breaks_a_rule_holds_up_the_whole_read_back(on_call):
    on_call.enter("A", "30")
    on_call.enter("AT", "60")
    assert on_call.state("AT") == "Cannot be sent"
    reading = on_call.read_back()
    reading.ticks[0].setChecked(True)
    assert "Correct or clear AT first" in on_call.reads(reading)
    assert not reading.confirm.isEnabled()


def test_a_colleagues_bid_during_the_read_back_clears_the_ticks(on_call, live):
    on_call.enter("A", "30")
    reading = on_call.read_back()
    reading.ticks[0].setChecked(True)
    live.gateway("A2").submit(submission("online", A=2800))
    on_call.wait(lambda: "Read it again" in on_call.reads(reading))
    assert not reading.confirm.isEnabled()
    on_call.wait(lambda: "A2 has just changed this bid" in on_call.reads(reading))
    on_call.agree(reading)
    on_call.wait(lambda: "receipt number 2" in on_call.outcome)


def test_a_round_that_closes_during_the_read_back_takes_nothing(on_call, live):
    on_call.enter("A", "30")
    reading = on_call.read_back()
    on_call.close_round()
    on_call.wait(lambda: "not open yet" in on_call.reads(reading))
    assert not reading.confirm.isEnabled()


@pytest.mark.parametrize("when", ["cut_after", "cut_before"])
def test_a_lost_answer_is_asked_about_and_the_bid_counts_once(on_call, live, when):
    enter_on_a_line_that_fails(on_call, when)
    assert on_call.state("A") == "Sent, no receipt yet"
    assert not on_call.button("End the call").isEnabled()
    assert "may or may not" in on_call.screen.reason_to_stay()
    on_call.wire.mend()
    on_call.wait(lambda: "receipt number 1" in on_call.outcome)
    assert len(receipts(live)) == on_call.wire.asked.count("enter_bids") == 1


def test_a_bid_that_never_arrived_is_refused_once_its_round_has_closed(on_call, live):
    enter_on_a_line_that_fails(on_call, "cut_before")
    live.next_phase()
    on_call.wire.mend()
    on_call.wait(lambda: "Not placed. Tell the caller: Round 1 has closed" in on_call.outcome)
    assert on_call.state("A") == "Refused, not placed"
    assert receipts(live) == ()


def test_a_call_that_lapses_with_a_bid_in_doubt_leaves_it_in_doubt(on_call, live):
    enter_on_a_line_that_fails(on_call, "cut_after")
    live.clock.now_ms += LONGEST_CALL_MS
    on_call.wire.mend()
    assert "may or may not count" in on_call.wait(lambda: on_call.screen.notices.text(LAPSED))
    assert on_call.call is None


def test_a_call_whose_opening_was_not_heard_costs_no_second_code(sheet, desk):
    desk.pick_caller("A1")
    desk.wire.cut_after = "open_call"
    desk.fill(desk.screen.telephone.identify.code, sheet[0])
    desk.click("Check the code")
    desk.wait(lambda: "did not answer" in desk.reads())
    desk.wire.mend()
    assert desk.wait(lambda: desk.call).call.view.person == "A1"


def test_a_call_ended_with_no_contact_is_not_taken_up_again(on_call):
    on_call.enter("A", "30")
    on_call.wire.is_cut = True
    on_call.click("End the call")
    question = on_call.dialog(title="End the call?")
    assert "will not count" in on_call.reads(question)
    on_call.click("End it anyway", question)
    assert on_call.call is None
    on_call.wire.mend()
    on_call.wait(lambda: not on_call.overview.calls)
    assert on_call.call is None


def test_a_second_caller_approves_with_their_own_code(on_call, live):
    live.operator.require_approval("Alpha", True)
    second = live.gateway("A2").new_code_sheet().codes
    assert on_call.telephone_bid("A", "30") is None
    assert "does not count yet" in on_call.outcome
    on_call.wait(lambda: on_call.state("A") == "Awaiting approval")
    assert on_call.button("Read back to approve…") is None
    on_call.end_call()
    on_call.take_call("A2", second[0])
    on_call.click("Read back to approve…")
    on_call.agree(on_call.dialog(ReadBackDialog))
    on_call.wait(lambda: "receipt number 1" in on_call.outcome)
    assert receipts(live)[0].approved_by == "A2"


@pytest.mark.parametrize(
    ("decision", "told"), [("approve", "receipt number 1"), ("decline", "was not approved")]
)
def test_a_caller_who_waits_hears_a_colleagues_decision(on_call, live, decision, told):
    live.operator.require_approval("Alpha", True)
    on_call.telephone_bid("A", "30")
    (held,) = on_call.wait(lambda: on_call.call.call.view.awaiting_approval)
    getattr(live.gateway("A2"), decision)(held.submission.id)
    on_call.wait(lambda: told in on_call.outcome)
    assert on_call.state("A") == ("Confirmed" if decision == "approve" else "No Exit Bid")


def test_a_withdrawn_price_is_read_back_as_withdrawn(on_call):
    on_call.telephone_bid("A", "72")
    on_call.go_to("A")
    on_call.press(Qt.Key.Key_Delete)
    said = on_call.reads(on_call.read_back())
    assert "Exit Bid: none\nwithdraw it" in said
    assert "Takes effect in THIS round, and is final" in said


def test_a_desk_that_is_opened_again_takes_up_its_call(on_call, open_desk):
    on_call.telephone_bid("A", "30")
    on_call.quit()
    again = open_desk()
    again.wait(lambda: again.call)
    assert again.state("A") == "Confirmed"


def test_typing_the_price_that_stands_gets_a_receipt_and_shuts_out_an_older_send(on_call, live):
    on_call.telephone_bid("A", "43")
    on_call.enter("A", "43")
    assert on_call.state("A") == "To confirm"
    reading = on_call.read_back()
    assert "This confirms what stands" in on_call.reads(reading)
    on_call.agree(reading)
    on_call.wait(lambda: "Read out: receipt number 2" in on_call.reads())
    late = live.gateway("A1").submit(submission("slip", version=1, A=430))
    assert codes_of(late) == ["version-conflict"]
    assert live.host.auction_state.bids["A"] == Bid(4300)
    assert not on_call.call.notices.text(CHANGED)


@pytest.mark.parametrize("needs_approval", [False, True])
@pytest.mark.parametrize("setup", [small_setup, zonal_setup, isem_setup])
def test_having_no_bid_can_be_confirmed_in_every_format(tmp_path, open_desk, setup, needs_approval):
    with serving(tmp_path / "other", setup()) as live:
        live.operator.require_approval("Alpha", needs_approval)
        live.open_round_1()
        gateway, desk = live.gateway("A1"), open_desk(host=live)
        desk.take_call("A1", gateway.new_code_sheet().codes[0])
        (cmu_id,) = desk.wait(desk.call.entry.selected_ids)
        desk.click("Confirm as it stands")
        desk.agree(desk.read_back())
        desk.wait(lambda: "Read out: receipt number 1" in desk.reads())
        nothing = desk.call.entry.position.presenter.rules.no_bid
        older = Submission("older", 1, (BidChange(cmu_id, 0, nothing),))
        assert codes_of(gateway.submit(older)) == ["version-conflict"]
        assert verify(full_record(live.host)).content.groups["Alpha"].bids[cmu_id].bid == nothing
        desk.quit()


def test_an_emptied_cell_clears_a_slip_and_confirms_nothing(on_call):
    on_call.enter("AT", "60")
    on_call.go_to("AT")
    on_call.press(Qt.Key.Key_Delete)
    assert on_call.call.entry.draft_count() == 0


def test_a_send_that_lands_during_the_call_is_announced_and_the_callers_price_is_kept(
    on_call, live
):
    on_call.telephone_bid("A", "43")
    on_call.enter("A", "43")
    live.gateway("A1").submit(submission("slip", version=1, A=430))
    warning = on_call.wait(lambda: on_call.call.notices.text(CHANGED))
    assert "1 bid changed during this call. A: exit £4.30 now stands, from A1." in warning
    reading = on_call.read_back()
    assert "It replaces exit £4.30" in on_call.reads(reading)
    on_call.agree(reading)
    on_call.wait(lambda: "receipt number 3" in on_call.outcome)
    assert live.host.auction_state.bids["A"] == Bid(4300)
    assert not on_call.call.notices.text(CHANGED)


def test_a_confirmation_cancels_the_send_that_awaits_approval(on_call, live):
    on_call.telephone_bid("A", "43")
    live.operator.require_approval("Alpha", True)
    live.gateway("A1").submit(submission("slip", version=1, A=430))
    on_call.wait(lambda: "£4.30 awaits approval" in on_call.call.notices.text(CHANGED))
    on_call.enter("A", "43")
    reading = on_call.read_back()
    assert "It cancels all that A1 sent for approval (A: exit £4.30)" in on_call.reads(reading)
    on_call.agree(reading)
    on_call.wait(lambda: "receipt number 2" in on_call.outcome)
    assert codes_of(live.gateway("A2").approve("slip")) == ["replaced-by-telephone"]
