import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from exitbid.ui.rehearsal.screen import RehearsalScreen
from exitbid.ui.setup.screen import SetupScreen
from exitbid.ui.tables import ReportDialog
from tests.files.writing import text_file
from tests.samples import SAMPLE_AUCTION
from tests.ui.user import cells, check_usable

T4 = "2028-29 (T-4) Four Year Ahead Capacity Auction"
T1 = "2025-26 (T-1) One Year Ahead Capacity Auction"
REGISTER = f"""\
Auction Name,CMU ID,Name of Applicant,CM Unit Category,Pre-Qualification Decision,De-Rated Capacity
{T4},OAK1,Oak Ltd,Existing Generating CMU,Prequalified,100
{T4},OAK2,Oak Ltd,Existing Generating CMU,Prequalified,50.5
{T4},OAK3,Oak Ltd,Existing Generating CMU,Rejected,7
{T4},ASH1,Ash Ltd,Existing Generating CMU,Prequalified,45000
{T1},ASH2,Ash Ltd,Existing Generating CMU,Prequalified,9
"""


@pytest.fixture
def setup(user):
    user.click("Set up with my CMUs…")
    return user.wait_for_screen(SetupScreen)


@pytest.fixture
def open_register(user, setup, picks, tmp_path):
    def choose(auction_name):
        picks(text_file(tmp_path, REGISTER))
        user.click("Open a table or register…")
        names = setup.cmus.auction_names
        user.wait(names.isVisible)
        assert not setup.start.isEnabled()
        names.setCurrentText(auction_name)
        names.activated.emit(names.currentIndex())
        user.wait(lambda: setup.cmus.table)

    return choose


def test_a_register_gives_my_cmus_the_rivals_and_the_auction(user, setup, open_register):
    open_register(T4)
    assert setup.auction.auction.name == "T-4 for 2028/29"
    user.activate(user.shell)
    user.tab_to("My company")
    user.type("oak ltd")
    setup.cmus.companies.completer().popup().hide()
    assert "2 CMUs of yours, 150.500 MW" in user.reads()
    assert "the other 1 CMU in your file" in user.reads()
    check_usable(user.shell)

    user.click("1 row left out: see why")
    left_out = user.dialog(ReportDialog)
    assert cells(left_out.table)[0][:2] == ["4", "OAK3"]
    left_out.accept()

    user.activate(user.shell)
    setup.cmus.preview.setFocus()
    setup.cmus.preview.setCurrentIndex(setup.cmus.model.index(1, 1))
    user.press(Qt.Key.Key_Space)
    setup.market.setCurrentIndex(0)
    setup.speed.setCurrentText("Real time")
    setup.seed.setText("42")
    user.click("Start the rehearsal")
    played = user.wait_for_screen(RehearsalScreen).rehearsal.embedded
    assert [row[:2] for row in cells(user.table)] == [
        ["OAK1", "Price Taker"],
        ["OAK2", "Price Maker"],
    ]
    assert set(played.host.auction_state.cmus) == {"OAK1", "OAK2", "ASH1"}
    assert (played.saved.market, played.saved.speed, played.saved.seed) == ("tight", 1, 42)


def test_a_register_of_another_auction_is_pointed_out(user, setup, open_register):
    open_register(T1)
    assert f"entered another auction, “{T1}”" in user.reads()
    user.click("Use the sample company")
    assert "another auction" not in user.reads()


def test_a_bad_file_or_seed_is_explained_and_loses_nothing(user, setup, picks, tmp_path):
    picks(text_file(tmp_path, "cmu_id,capacity_mw\nA,lots\n"))
    user.click("Open a table or register…")
    complaint = user.dialog(title="That file cannot be used")
    assert "row 2" in user.reads(complaint)
    complaint.accept()
    assert len(setup.cmus.mine) == 10
    setup.seed.setText("1.5")
    assert "whole number" in user.reads()
    assert not setup.start.isEnabled()


def test_an_auction_file_is_offered_and_a_register_does_not_replace_it(
    user, setup, picks, open_register
):
    picks(SAMPLE_AUCTION)
    user.click("From a file…")
    user.wait(lambda: SAMPLE_AUCTION.name in setup.auction.names.currentText())
    open_register(T4)
    assert SAMPLE_AUCTION.name in setup.auction.names.currentText()


def test_part_of_a_company_s_name_and_enter_choose_it(user, picks, tmp_path):
    rows = "cmu_id,capacity_mw,company\nA,10,North Power Ltd\nB,20,South Power Ltd\n"
    picks(tmp_path / "cmus.csv").write_text(rows)
    user.click("Set up with my CMUs…")
    user.click("Open a table or register…")
    picker = user.screen.cmus
    user.wait(lambda: picker.table)
    user.type("sou")
    QTest.keyClick(QApplication.activePopupWidget() or user.focused(), Qt.Key.Key_Return)
    assert (picker.company, [cmu.cmu_id for cmu in picker.mine]) == ("South Power Ltd", ["B"])
