"""An error is logged and shown, covers nothing, and stops nothing."""

import threading
import zipfile
from contextlib import contextmanager

import pytest
from PySide6.QtCore import QRect, QTimer
from PySide6.QtWidgets import QApplication, QDialog

from exitbid.common.logs import MOST_REPEATS
from exitbid.common.runner import Lane
from exitbid.doctor.bundle import write_bundle
from exitbid.doctor.findings import Finding, Status
from exitbid.storage.documents import FolderStore
from exitbid.ui.auction.contingency.call import CallDialog
from exitbid.ui.error_bar import reporting_errors
from tests.files.writing import text_file, workbook
from tests.read_only import read_only
from tests.ui.user import check_usable

pytestmark = pytest.mark.qt_no_exception_capture

PRICE = "20.17"


class Panic(BaseException):
    pass


@pytest.fixture
def reporting(user, exitbid_home, logged_errors):
    """The window as `app.run` has it. The list that it gives has the log once it has ended."""

    @contextmanager
    def report():
        lines = []
        with reporting_errors(user.shell.error_bar, user.shell.worker):
            yield lines
        lines += (exitbid_home / "errors.log").read_text().splitlines()
        logged_errors.clear()

    return report


def raise_soon(user, error):
    raised = []

    def fault():
        raised.append(error)
        raise error

    QTimer.singleShot(0, fault)
    user.wait(lambda: raised and user.shell.error_bar.isVisible())


def kinds(log):
    return [line.split()[-1] for line in log if line and not line.startswith(" ")]


def area(widget):
    return QRect(widget.mapToGlobal(widget.rect().topLeft()), widget.size())


def test_each_error_is_logged_while_one_is_shown_and_bidding_goes_on(bidder, reporting):
    with reporting() as log:
        bidder.enter("HARB01", PRICE)
        raise_soon(bidder, ValueError(PRICE))
        raise_soon(bidder, KeyError(PRICE))
        assert "Something went wrong." in bidder.reads()
        assert not any(each.isVisible() for each in bidder.shell.findChildren(QDialog))
        bidder.wait(lambda: not area(bidder.shell.error_bar).intersects(area(bidder.screen)))
        assert bidder.table.hasFocus()
        check_usable(bidder.shell)
        bidder.send()
        bidder.wait(lambda: bidder.held("HARB01") == 2017)

        bidder.click("Details", bidder.shell.error_bar)
        assert "KeyError" in bidder.reads(bidder.dialog(title="Something went wrong"))
        assert QApplication.activeModalWidget() is None
        bidder.click("Dismiss", bidder.shell.error_bar)
        assert not bidder.shell.error_bar.isVisible()
    assert kinds(log) == ["ValueError", "KeyError"]
    assert any(line.endswith("in fault") for line in log)
    assert not any(PRICE in line for line in log)


def test_an_error_leaves_the_call_assistant_in_front(bidder, reporting):
    bidder.enter("HARB01", PRICE)
    bidder.choose("Bid by telephone…")
    call = bidder.dialog(CallDialog)
    with reporting():
        raise_soon(bidder, ValueError())
        bidder.shell.show_error_aside(
            "The settings could not be saved", OSError("The disk is full.")
        )
    assert [each for each in bidder.shell.findChildren(QDialog) if each.isVisible()] == [call]
    assert call.isActiveWindow()
    assert "The disk is full." in bidder.reads(bidder.shell.error_bar)


def test_a_fault_in_every_tick_does_not_fill_the_log(user, reporting):
    with reporting() as log:
        for _ in range(MOST_REPEATS + 3):
            raise_soon(user, ValueError())
        raise_soon(user, KeyError())
    assert kinds(log) == ["ValueError"] * MOST_REPEATS + ["KeyError"]


def test_a_crash_after_its_screen_was_left_is_logged_once_with_its_cause(user, reporting):
    left = threading.Event()

    def job():
        left.wait()
        try:
            int(PRICE)
        except ValueError as error:
            raise LookupError(PRICE) from error

    with reporting() as log:
        user.shell.run_with_progress("Working…", job, print, "It failed")
        user.shell.show_start()
        left.set()
        user.wait(user.shell.error_bar.isVisible)
    assert kinds(log) == ["LookupError", "ValueError"]
    assert "Caused by ValueError" in log
    assert not any(PRICE in line for line in log)


def test_a_save_that_fails_after_its_screen_was_left_is_shown_and_reaches_the_bundle(
    user, reporting, tmp_path
):
    left, gone = threading.Event(), tmp_path / "gone"

    def job():
        left.wait()
        FolderStore(gone).save("plan", b"")

    with reporting():
        user.shell.run_with_progress("Saving…", job, print, "The plan could not be saved")
        user.shell.show_start()
        left.set()
        user.wait(user.shell.error_bar.isVisible)
    assert f"The folder {gone} cannot be written, because it is no longer there." in user.reads()
    write_bundle({"Solver": Finding(Status.OK, "It works.")}, tmp_path / "help.zip")
    with zipfile.ZipFile(tmp_path / "help.zip") as bundle:
        assert "Caused by FileNotFoundError ENOENT" in bundle.read("errors.txt").decode()


def test_an_error_is_shown_though_the_log_cannot_be_written(
    user, exitbid_home, logged_errors, capsys
):
    with read_only(exitbid_home), reporting_errors(user.shell.error_bar, user.shell.worker):
        raise_soon(user, ValueError(PRICE))
    assert [type(each) for each in logged_errors] == [ValueError]
    assert not (exitbid_home / "errors.log").exists()
    assert PRICE not in capsys.readouterr().err
    logged_errors.clear()


@pytest.mark.parametrize("lane", [Lane.LONG, Lane.DISK, Lane.SEND])
def test_a_panic_gives_a_message_and_the_lane_lives(user, reporting, lane):
    def panic():
        raise Panic

    done = []
    with reporting() as log:
        user.shell.run_with_progress("Working…", panic, done.append, "It failed", lane=lane)
        user.shell.run_with_progress(
            "Working…", lambda: "next", done.append, "It failed", lane=lane
        )
        user.wait(lambda: done and user.shell.error_bar.isVisible())
    assert done == ["next"]
    assert kinds(log) == ["Crash", "Panic"]


def test_a_workbook_that_panics_its_reader_is_explained_and_the_next_import_works(
    bidder, picks, tmp_path
):
    def huge_date(book, sheet):
        sheet.write_number(1, 2, -2e11, book.add_format({"num_format": "dd/mm/yyyy"}))

    picks(workbook(tmp_path, [["cmu_id", "exit_price", "checked"], ["HARB01", 20]], huge_date))
    bidder.click("Import bids…")
    refusal = bidder.importing()
    assert "formatted as a date" in bidder.reads(refusal)
    bidder.click("Cancel", refusal)
    picks(text_file(tmp_path, "cmu_id,exit_price\nHARB01,20\n"))
    bidder.click("Import bids…")
    assert bidder.importing().apply.text() == "Make 1 draft"
