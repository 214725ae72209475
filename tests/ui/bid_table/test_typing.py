import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from exitbid.ui.help.window import window_of
from tests.ui.user import cells

Key = Qt.Key


def turn_the_wheel(widget):
    at, none = QPointF(5, 5), (Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier)
    turn = QWheelEvent(
        at, at, QPoint(), QPoint(0, -120), *none, Qt.ScrollPhase.NoScrollPhase, False
    )
    QApplication.sendEvent(widget, turn)


@pytest.mark.parametrize("opening", [None, Key.Key_F2])
def test_typing_replaces_the_cell(bidder, opening):
    bidder.enter("MOOR02", "18")
    bidder.go_to("MOOR02")
    if opening:
        bidder.press(opening)
    bidder.type("7")
    bidder.press(Key.Key_Return)
    assert bidder.cell("MOOR02").text == "7.00"


def test_nothing_of_one_cell_is_left_in_the_editor_of_the_next(bidder):
    bidder.enter("MOOR02", "999")
    bidder.go_to("GLEN03")
    bidder.press(Key.Key_F2)
    editor = bidder.focused()
    assert (editor.text(), editor.property("tone")) == ("", "plain")
    assert editor.accessibleName().endswith("GLEN03")
    assert (editor.isUndoAvailable(), editor.isModified()) == (False, False)
    bidder.type("7")
    bidder.press(Key.Key_Return)
    assert (bidder.cell("MOOR02").text, bidder.cell("GLEN03").text) == ("999.00", "7.00")


def test_repainting_only_what_a_key_changed_leaves_nothing_stale(bidder):
    def on_screen():
        QApplication.processEvents()
        table = bidder.table
        corner = table.mapTo(bidder.shell, QPoint())
        area = (*corner.toTuple(), *table.size().toTuple())
        return table.screen().grabWindow(bidder.shell.winId(), *area).toImage()

    seen = []
    for price, field in (("9", "one_year_price"), ("30", "exit_price"), ("99", "exit_price")):
        bidder.go_to("MOOR02", field)
        for key in price:
            bidder.type(key)
            on_screen()
        bidder.press(Key.Key_Return)
        shown = on_screen()
        bidder.table.viewport().update()
        assert on_screen() == shown
        assert shown not in seen
        seen.append(shown)


def test_nothing_typed_is_rounded_clamped_or_stripped(bidder):
    for typed, shown, state, detail in (
        ("4,50", "4.50", "Draft, not sent", "round 15"),
        ("£30", "30.00", "Draft, not sent", "round 10"),
        ("12.345", "12.345", "Cannot be sent", "Two decimals at most"),
        ("25000", "25000.00", "Cannot be sent", "per kW, not per MW"),
        ("80.00", "80.00", "Cannot be sent", "75.00 or less"),
        ("-5", "-5", "Cannot be sent", "Not a price"),
        ("2 5", "2 5", "Cannot be sent", "Not a price"),
    ):
        bidder.go_to("MOOR02")
        for character in typed:
            QTest.sendKeyEvent(
                *(QTest.KeyAction.Click, QApplication.focusWidget(), Key.Key_unknown, character),
                Qt.KeyboardModifier.NoModifier,
            )
        bidder.press(Key.Key_Return)
        assert (bidder.cell("MOOR02").text, bidder.state("MOOR02")) == (shown, state)
        assert detail in bidder.row("MOOR02").detail.text


def test_the_verdict_shows_while_typing_and_escape_takes_it_back(bidder):
    bidder.go_to("QUAY05")
    bidder.type("27")
    assert bidder.row("QUAY05").detail.text == "Price Takers: 25.00 or less"
    assert "A Price Taker cannot exit above" in bidder.reads()
    bidder.press(Key.Key_Escape)
    assert (bidder.state("QUAY05"), bidder.screen.position.drafts) == ("No Exit Bid", {})


def test_a_column_typed_fast_puts_each_price_on_its_own_row(bidder):
    bidder.go_to("HARB01")
    for price in ("1", "99", "3"):
        bidder.type(price)
        bidder.press(Key.Key_Return)
    assert [row[4] for row in cells(bidder.table)[:4]] == ["1.00", "99.00", "3.00", ""]


def test_a_cell_that_does_not_apply_is_inert_and_says_why(bidder):
    bidder.go_to("HARB01", "one_year_price")
    bidder.type("30")
    assert "The term is already 1 year" in bidder.reads()
    assert not bidder.screen.position.drafts


def test_a_draft_shows_what_stands_and_can_be_discarded_alone(bidder):
    bidder.bid("FENS04", "35")
    bidder.enter("MOOR02", "10")
    bidder.go_to("FENS04")
    bidder.press(Key.Key_Delete)
    assert (bidder.cell("FENS04").note, bidder.held("FENS04")) == ("35.00 stands", 3500)
    assert bidder.row("FENS04").detail.text == "If sent: stays in at any price"
    bidder.control(Key.Key_R)
    assert (bidder.state("FENS04"), bidder.state("MOOR02")) == ("Confirmed", "Draft, not sent")


def test_a_cmu_that_left_says_so_even_if_it_has_a_draft(bidder):
    bidder.bid("DUNE09", "72")
    bidder.enter("DUNE09", "30")
    bidder.leave_time(0)
    bidder.wait(lambda: bidder.state("DUNE09") == "Left in round 1")
    assert bidder.cell("DUNE09").text == "72.00"
    bidder.go_to("DUNE09")
    bidder.type("5")
    assert "an exit cannot be undone" in bidder.reads()


def test_typing_survives_the_close_of_a_round(bidder):
    bidder.go_to("FENS04")
    bidder.type("4")
    bidder.leave_time(0)
    bidder.wait(lambda: bidder.screen.position.view.clock.round_number == 2)
    bidder.type("1.5")
    bidder.press(Key.Key_Return)
    assert bidder.cell("FENS04").text == "41.50"


def test_typing_survives_a_glance_at_another_window(bidder):
    bidder.go_to("FENS04")
    bidder.type("4")
    bidder.choose("Glossary")
    glossary = bidder.wait(lambda: window_of(bidder.shell))
    bidder.activate(glossary)
    glossary.close()
    bidder.activate(bidder.shell)
    bidder.type("1.5")
    assert cells(bidder.review().table)[0][3] == "exit £41.50"


def test_sorting_keeps_a_half_typed_price_with_its_cmu(bidder):
    bidder.go_to("FENS04")
    bidder.type("41")
    header = bidder.table.horizontalHeader()
    QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(20, 5))
    assert list(bidder.screen.position.drafts) == ["FENS04"]
    assert bidder.table.source.ids[0] == "DUNE09"


def test_the_wheel_changes_no_price_and_no_choice(bidder):
    bidder.go_to("FENS04")
    bidder.type("41")
    turn_the_wheel(QApplication.focusWidget())
    turn_the_wheel(bidder.screen.bids.panel.filter)
    bidder.press(Key.Key_Return)
    assert bidder.cell("FENS04").text == "41.00"
    assert bidder.screen.bids.panel.filter.currentIndex() == 0


def test_the_cmus_with_no_exit_bid_are_named_and_one_click_away(bidder):
    bidder.bid("HARB01", "20")
    bidder.enter("MOOR02", "30")
    assert "9 CMUs have no confirmed Exit Bid" in bidder.reads()
    bidder.click("Show")
    assert (len(bidder.table.source.ids), bidder.table.source.ids[0]) == (9, "MOOR02")


def test_enter_after_tab_returns_to_the_column_where_the_row_began(bidder):
    bidder.go_to("GLEN03")
    for text, key in (("20", Key.Key_Tab), ("", Key.Key_Tab), ("44", Key.Key_Return)):
        bidder.type(text)
        bidder.press(key)
    bidder.type("30")
    bidder.press(Key.Key_Return)
    assert {cmu_id: draft.texts for cmu_id, draft in bidder.screen.position.drafts.items()} == {
        "GLEN03": {"exit_price": "20.00", "pre_refurb_price": "44.00"},
        "FENS04": {"exit_price": "30.00"},
    }


def test_enter_keeps_to_a_column_that_was_chosen_with_an_arrow(bidder):
    bidder.go_to("GLEN03")
    for key in (Key.Key_Tab, Key.Key_Left, Key.Key_Right, Key.Key_Return):
        bidder.press(key)
    assert bidder.table.currentIndex() == bidder.table.source.index_of("FENS04", "one_year_price")


def test_tab_leaves_the_table_after_the_last_price_of_a_row(bidder):
    bidder.go_to("MOOR02")
    bidder.press(Key.Key_Tab)
    assert bidder.table.hasFocus()
    bidder.press(Key.Key_Tab)
    assert not bidder.table.hasFocus()


def test_the_footer_counts_a_price_that_is_being_typed(bidder):
    footer = bidder.screen.footer
    bidder.go_to("HARB01")
    bidder.type("20")
    assert bidder.reads(footer).strip() == "1 being typed."
    bidder.press(Key.Key_Escape)
    assert bidder.reads(footer) == "Nothing to send.\nType a price in the table to draft a bid."
    bidder.enter("HARB01", "20")
    assert bidder.reads(footer).strip() == "1 change to send."
