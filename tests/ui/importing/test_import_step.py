"""The import step, in a rehearsal's bid table."""

import shutil
from pathlib import Path
from threading import Event

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

from exitbid.files.sources import Cancelled
from exitbid.ui.importing.dialog import Importer, import_table
from tests.files.writing import text_file, workbook
from tests.ui.home.at_home import pick
from tests.ui.user import cells, check_usable

FIXTURE = Path(__file__).parents[2] / "fixtures" / "imports-1.json"
HEADINGS = ["CMU Ref", "Min price (£/kW)", "Short deal (£/kW)"]


def model(folder, price=30, headings=HEADINGS):
    """Last year's sheet has the better headings. In this year's, FENS04 is struck out."""

    def finish(book, _sheet):
        sheet = book.add_worksheet("Final bids")
        rows = [["Board paper"], [], headings, ["HARB01", 20], ["MOOR02", price, 45]]
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        sheet.write_row(5, 0, ["FENS04", 70], book.add_format({"font_strikeout": True}))

    return workbook(folder, [["cmu_id", "exit_price"], ["HARB01", 1]], finish, "model.xlsx")


def drafts(user):
    return {row[0]: (row[4], row[5]) for row in cells(user.table) if row[4]}


def say_column(user, step, at, what):
    header = step.sheet.grid.choices
    place = QPoint(header.sectionViewportPosition(at) + 20, 12)
    QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=place)
    menu = next(each for each in step.findChildren(QMenu) if each.isVisible())
    pick(menu, what)
    menu.close()
    user.importing()


def import_model(user):
    user.click("Import bids…")
    step = user.importing()
    step.place.sheets.setFocus()
    step.place.sheets.setCurrentText("Final bids")
    step.place.sheets.activated.emit(1)
    user.importing()
    say_column(user, step, 1, "Exit £")
    say_column(user, step, 2, "1 year at £")
    assert "struck out" in user.reads(step)
    assert not step.apply.isEnabled()
    check_usable(step)
    user.click("Leave it out", step)
    user.click("Make 2 drafts", step)


def test_read_again_keeps_the_choices_and_shows_only_the_difference(bidder, picks, tmp_path):
    picks(model(tmp_path))
    import_model(bidder)
    assert drafts(bidder) == {"HARB01": ("20.00", ""), "MOOR02": ("30.00", "45.00")}
    model(tmp_path, 31.5)
    (tmp_path / "~$model.xlsx").touch()
    bidder.click("Read again")
    step = bidder.importing()
    assert [row[:3] for row in cells(step.table)] == [["MOOR02", "exit £30.00", "exit £31.50"]]
    assert step.sheet.isHidden()
    assert "only what you have saved is read" in step.about.text()
    bidder.click("Make 1 draft", step)
    assert (drafts(bidder)["MOOR02"][0], bidder.held("MOOR02")) == ("31.50", None)

    (tmp_path / "model.xlsx").unlink()
    bidder.click("Read again")
    step = bidder.importing()
    assert "nothing is imported" in bidder.reads(step)
    assert not step.apply.isEnabled()


def test_read_again_shows_the_sheet_if_a_column_was_added(bidder, picks, tmp_path):
    picks(text_file(tmp_path, "cmu_id,exit_price\nHARB01,5\n"))
    bidder.click("Import bids…")
    bidder.agree()
    text_file(tmp_path, "cmu_id,exit_price,Approved\nHARB01,6,no\n")
    bidder.click("Read again")
    assert bidder.importing().sheet.isVisible()


def test_choices_are_stored_without_names_or_prices(bidder, picks, tmp_path, exitbid_home):
    picks(model(tmp_path))
    import_model(bidder)
    stored = exitbid_home / "imports.json"
    bidder.wait(stored.exists)
    assert not [
        each for each in ("Final", "price (", "FENS04", "model") if each in stored.read_text()
    ]


def test_stored_choices_hold_until_the_headings_change(bidder, picks, tmp_path, exitbid_home):
    shutil.copy(FIXTURE, exitbid_home / "imports.json")
    picks(model(tmp_path, 33))
    bidder.click("Import bids…")
    step = bidder.importing()
    assert "the choices that you made last time" in bidder.reads(step)
    bidder.click("Make 2 drafts", step)
    assert drafts(bidder) == {"HARB01": ("20.00", ""), "MOOR02": ("33.00", "45.00")}

    model(tmp_path, headings=[HEADINGS[0], HEADINGS[2], HEADINGS[1]])
    bidder.click("Import bids…")
    step = bidder.importing()
    assert not step.apply.isEnabled()
    assert "last time" not in bidder.reads(step)


def test_damaged_choices_cost_only_the_choices(bidder, picks, tmp_path, exitbid_home):
    (exitbid_home / "imports.json").write_text("{")
    picks(text_file(tmp_path, "cmu_id,exit_price\nHARB01,5\n"))
    bidder.click("Import bids…")
    bidder.click("Make 1 draft", bidder.importing())
    assert drafts(bidder) == {"HARB01": ("5.00", "")}


def paste(user, text):
    user.go_to("HARB01")
    derated = user.row("MOOR02").cmu.capacity_kw / 1000
    QApplication.clipboard().setText(text.format(mw=derated))
    user.control(Qt.Key.Key_V)
    return user.importing()


def test_pasting_id_mw_and_price_takes_the_price(bidder):
    bidder.agree(paste(bidder, "MOOR02\t{mw}\t30\n"))
    assert drafts(bidder) == {"MOOR02": ("30.00", "")}


def test_a_mw_that_is_not_the_cmus_own_never_becomes_a_price_unasked(bidder):
    for price in ("30", "TBC", "-", "", "{mw}"):
        step = paste(bidder, f"MOOR02\t49.9\t{price}\n")
        assert "Column B, with 49.9, has no heading." in bidder.reads(step)
        assert not step.apply.isEnabled()
        bidder.click("Cancel", step)


def test_a_long_read_shows_progress_and_stops_when_cancelled(user, tmp_path):
    go_on, stopped = Event(), Event()

    def read(source):
        source.progress(0.4)
        go_on.wait(30)
        try:
            source.progress(0.5)
        except Cancelled:
            stopped.set()
            raise

    importer = Importer("prices", read, pytest.fail, pytest.fail)
    step = import_table(user.shell, user.screen, importer, text_file(tmp_path, "a,b\n"))
    user.wait(lambda: step.progress.isVisible() and step.progress.value() == 40)
    user.click("Cancel", step)
    go_on.set()
    user.wait(stopped.is_set)
