from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from exitbid.ui.bid_table.set_many import SetManyDialog
from tests.files.writing import text_file
from tests.ui.user import cells, check_usable

Key = Qt.Key


def paste(user, text):
    QApplication.clipboard().setText(text)
    user.control(Key.Key_V)


def exits(user):
    return {row[0]: row[4] for row in cells(user.table) if row[4]}


def select_down(user, cmu_id, more):
    user.go_to(cmu_id)
    for _ in range(more):
        user.press(Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)


def test_a_pasted_block_is_one_step_of_undo_and_copies_back(bidder):
    bidder.go_to("MOOR02")
    paste(bidder, "30\t45\r\n4,5\t\r\n")
    step = bidder.importing()
    assert exits(bidder) == {}
    bidder.click("Exit £", step)
    bidder.wait(lambda: "Column C" in bidder.reads(step))
    bidder.click("1 year at £", step)
    bidder.agree(step)
    assert exits(bidder) == {"MOOR02": "30.00", "GLEN03": "4.50"}
    assert bidder.cell("MOOR02", "one_year_price").text == "45.00"
    bidder.control(Key.Key_Z)
    assert not bidder.screen.position.drafts
    bidder.choose("Redo")
    select_down(bidder, "MOOR02", 1)
    bidder.control(Key.Key_C)
    assert QApplication.clipboard().text() == "30.00\n4.50\n"


def test_one_value_fills_the_selected_rows(bidder):
    select_down(bidder, "HARB01", 2)
    paste(bidder, "20\n")
    assert exits(bidder) == dict.fromkeys(["HARB01", "MOOR02", "GLEN03"], "20.00")


def test_a_block_that_does_not_fit_changes_nothing_and_says_so(bidder):
    bidder.go_to("LINK10")
    paste(bidder, "1\n2\n")
    assert "Nothing was pasted. It has 2 rows" in bidder.reads()
    assert exits(bidder) == {}


def test_undo_shows_what_it_changed_and_never_acts_out_of_sight(bidder):
    bidder.enter("HARB01", "20")
    bidder.enter("DUNE09", "30")
    bidder.go_to("MOOR02")
    bidder.control(Key.Key_Z)
    assert bidder.table.selected_ids() == ["DUNE09"]
    bidder.screen.tabs.setCurrentWidget(bidder.screen.history)
    bidder.control(Key.Key_Z)
    assert exits(bidder) == {"HARB01": "20.00"}
    bidder.control(Key.Key_1)
    bidder.screen.bids.panel.search.setText("dune")
    bidder.control(Key.Key_Z)
    assert "1 CMU that the filter hides" in bidder.reads()


def test_an_import_previews_the_difference_and_makes_only_drafts(bidder, picks, tmp_path):
    bidder.bid("HARB01", "20")
    picks(text_file(tmp_path, "cmu_id,exit_price\nFENS04,33\nHARB01,\nQUAY05,30\nWEIR07,\n"))
    bidder.click("Import bids…")
    preview = bidder.importing()
    shown = cells(preview.table)
    assert [row[:3] for row in shown] == [
        ["QUAY05", "no bid", "exit £30.00"],
        ["FENS04", "no bid", "exit £33.00"],
        ["HARB01", "exit £20.00", "no Exit Bid"],
    ]
    assert shown[0][3].startswith("Will need correcting.")
    assert "It leaves below £33.00, in round 9." in shown[1][3]
    check_usable(preview)
    assert exits(bidder) == {"HARB01": "20.00"}
    bidder.agree(preview)
    assert exits(bidder) == {"FENS04": "33.00", "QUAY05": "30.00"}
    assert (bidder.held("HARB01"), bidder.held("FENS04")) == (2000, None)
    bidder.choose("Undo")
    assert exits(bidder) == {"HARB01": "20.00"}


def test_a_bad_import_names_every_fault_and_loses_nothing(bidder, picks, tmp_path):
    bidder.enter("HARB01", "20")
    picks(text_file(tmp_path, "cmu_id,exit_price\nNOBODY,3\nFENS04,1.234\nHARB01,5\n"))
    bidder.click("Import bids…")
    step = bidder.importing()
    assert [row[:3] for row in cells(step.table)] == [
        ["2", "cmu_id", "NOBODY"],
        ["3", "exit_price", "FENS04"],
    ]
    assert "table.csv" in bidder.reads(step)
    assert not step.apply.isEnabled()
    assert exits(bidder) == {"HARB01": "20.00"}
    bidder.click("Leave out 2 rows", step)
    bidder.click("Make 1 draft", step)
    assert exits(bidder) == {"HARB01": "5.00"}


def test_many_rows_are_set_at_once(bidder):
    select_down(bidder, "HARB01", 3)
    bidder.control(Key.Key_D)
    dialog = bidder.dialog(SetManyDialog)
    check_usable(dialog)
    dialog.field.setCurrentText("1 year at £")
    bidder.type("40.001")
    assert not dialog.apply.isEnabled()
    bidder.press(Key.Key_Backspace)
    assert "set for 3 CMUs. It does not apply to 1" in bidder.reads(dialog)
    bidder.press(Key.Key_Return)
    assert [row[5] for row in cells(bidder.table)[:5]] == ["", "40.00", "40.00", "40.00", ""]


def test_discarding_asks_first_and_can_be_undone(bidder):
    bidder.enter("HARB01", "20")
    bidder.click("Discard drafts")
    bidder.click("Discard", bidder.dialog(title="Discard 1 draft?"))
    assert exits(bidder) == {}
    bidder.choose("Undo")
    assert exits(bidder) == {"HARB01": "20.00"}


def test_after_an_import_the_cursor_is_on_the_first_price_to_correct(bidder, picks, tmp_path):
    picks(tmp_path / "bids.csv").write_text("cmu_id,exit_price\nMOOR02,30\nKILN08,26\n")
    bidder.click("Import bids…")
    preview = bidder.importing()
    assert "1 CMU cannot be used as given." in bidder.reads(preview)
    bidder.agree(preview)
    assert bidder.table.selected_ids() == ["KILN08"]
