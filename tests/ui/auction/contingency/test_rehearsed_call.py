from PySide6.QtCore import Qt

from exitbid.common.spoken import Phrase
from exitbid.contingency.call import CallLine, CallOutcome, CallScript
from exitbid.ui.auction.contingency.call import CallDialog
from tests.builders import auction
from tests.printing.paper import printed_codes, save_printout
from tests.rehearsal import one_rival
from tests.ui.auction.contingency.conftest import PHONE
from tests.ui.user import check_usable


def test_a_rehearsal_does_not_nag_hides_the_number_and_takes_the_printed_code(user, tmp_path):
    screen = user.rehearse(one_rival.scenario(auction=auction(support_phone=PHONE)))
    user.wait(lambda: screen.contingency.codes.sheet)
    assert not screen.contingency.reminder.isVisible()
    user.choose("Print codes…")
    sheet = save_printout(user, tmp_path / "codes.pdf")
    user.choose("Print the pack…")
    pack = save_printout(user, tmp_path / "pack.pdf")
    user.enter("FENS04", "52")
    user.control(Qt.Key.Key_T)
    call = user.dialog(CallDialog)
    check_usable(call)
    assert PHONE not in "".join([*sheet, *pack, user.reads()])

    paper = printed_codes(sheet)
    user.type(paper[2])
    user.press(Qt.Key.Key_Return)
    user.wait(lambda: "code 1" in call.reply.text())
    assert not call.ticks["FENS04"].isEnabled()
    user.type(paper[1])
    user.press(Qt.Key.Key_Return)
    user.wait(call.ticks["FENS04"].hasFocus)
    user.press(Qt.Key.Key_Space)
    user.wait(lambda: user.held("FENS04") == 5200)
    user.click("End the call", call)
    user.wait(lambda: user.state("FENS04") == "Confirmed")
    assert screen.contingency.codes.next_number == 2


def test_the_assistant_runs_on_plain_data_and_paper_codes(user):
    lines = tuple(CallLine(key, f"<b>{key}", (Phrase("€5", "five euro"),)) for key in "xy")
    call, outcomes = CallDialog(user.shell, CallScript("123", "Hello", lines, code_number=4)), []
    call.ended.connect(outcomes.append)
    call.open()
    check_usable(user.dialog(CallDialog))
    assert "Read code 4 from your own paper" in user.reads(call)
    for key in "xyx":
        user.tab_to(f"<b>{key}: read back correctly")
        user.press(Qt.Key.Key_Space)
    assert "1 of 2 bids read back" in user.reads(call)
    user.click("End the call", call)
    assert outcomes == [CallOutcome(("y",), 4)]
