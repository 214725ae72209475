import csv

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from python_calamine import CalamineWorkbook

from exitbid.files.bids import read_bids
from exitbid.ui.kit import dialogs
from exitbid_engine.gb.bids import NO_BID, Bid


def export(user, entry, path):
    user.choose(entry)
    user.wait(lambda: f"Saved as {path.name}" in user.reads())
    if path.suffix == ".xlsx":
        return CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
    return list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_exported_bids_hold_confirmed_prices_alone_and_read_back(bidder, picks, tmp_path):
    bidder.bid("FENS04", "35")
    bidder.enter("FENS04", "32")
    bidder.enter("HARB01", "20")
    for name in ("bids.csv", "bids.xlsx"):
        path = picks(tmp_path / name)
        rows = export(bidder, "Export my bids…", path)
        assert rows[4][-2:] == ["Draft, not sent", "exit_price: 32.00"]
        bids = read_bids(path, bidder.screen.position.cmus).bids
        assert {key: bid for key, bid in bids.items() if bid != NO_BID} == {"FENS04": Bid(3500)}


def test_history_attempts_and_results_are_exported(bidder, picks, tmp_path):
    bidder.bid("DUNE09", "72.5")
    bidder.bid("FENS04", "52")
    history = export(bidder, "Export history…", picks(tmp_path / "history.csv"))
    assert [row[3:5] for row in history[1:]] == [["FENS04", "52.00"], ["DUNE09", "72.50"]]

    bidder.screen.tabs.setCurrentWidget(bidder.screen.history)
    bidder.screen.history.record.setCurrentText("This computer’s attempts")
    path = picks(tmp_path / "attempts.csv")
    bidder.click("Export…")
    bidder.wait(lambda: "attempts.csv" in bidder.reads())
    assert "Sending,FENS04: exit £52.00" in path.read_text(encoding="utf-8-sig")

    bidder.choose("Run to the end")
    bidder.wait(lambda: bidder.screen.position.view.result)
    results = export(bidder, "Export results…", picks(tmp_path / "results.xlsx"))
    assert results[1][:6] == ["HARB01", "Agreement", 412.5, 1, 50, 20_625_000]


def test_a_file_that_cannot_be_written_is_reported(bidder, picks, tmp_path):
    (tmp_path / "plain").touch()
    picks(tmp_path / "plain" / "bids.csv")
    bidder.choose("Export my bids…")
    assert "bids.csv" in bidder.reads(bidder.dialog(title="The file was not written"))
    assert "Saved as" not in bidder.reads()


def test_the_chooser_offers_a_safe_name_and_adds_the_suffix(user, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    QTimer.singleShot(0, lambda: QApplication.activeModalWidget().accept())
    assert dialogs.choose_destination(user.shell, "Export", "../T-4 27/28").name == (
        "---T-4 27-28.xlsx"
    )
