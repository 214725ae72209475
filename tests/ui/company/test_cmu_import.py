"""CMUs from the user's own workbook, and from NESO's register."""

from pathlib import Path

from PySide6.QtCore import Qt

from exitbid.ui.company.screen import CmusScreen
from exitbid.ui.plans.screen import PlanScreen
from exitbid_engine.gb.bids import Bid
from tests.files.writing import text_file
from tests.ui.company.driver import T1
from tests.ui.home.at_home import home
from tests.ui.user import cells, check_usable

ANALYST = Path(__file__).parents[2] / "files" / "as_made" / "analyst-workbook-as-made.xlsx"
HEADINGS = (
    "Auction Name,CMU ID,Name of Applicant,CM Unit Category,Pre Qualification Decision,"
    "De Rated Capacity\n"
)
NEXT_T1 = """\
2027-28 (T-1) One Year Ahead Capacity Auction,OAK1,OAK POWER LIMITED,Existing,Prequalified,24
2027-28 (T-1) One Year Ahead Capacity Auction,ELM1,Elm Energy Ltd,Existing,Prequalified,7
"""
NEXT_T4 = """\
2030-31 (T-4) Four Year Ahead Capacity Auction,OAK1,OAK POWER LIMITED,Existing,Prequalified,22
2030-31 (T-4) Four Year Ahead Capacity Auction,OAK9,OAK POWER LIMITED,Existing,Rejected,5
2030-31 (T-4) Four Year Ahead Capacity Auction,ELM1,Elm Energy Ltd,Existing,Prequalified,6
"""


def test_an_analysts_workbook_gives_its_cmus_and_its_prices_as_it_is(newcomer, user, picks):
    picks(ANALYST)
    user.click("Import a table…")
    step = user.importing()
    assert "No column gives the MW before refurbishment of OAK-3." in user.reads(step)
    check_usable(step)
    user.click("Bid only as refurbished", step)
    user.click("Add 3 CMUs", step)
    assert [(c.cmu_id, c.capacity_kw, c.years) for c in newcomer.stored().cmus] == [
        ("OAK-1", 400_021, 1),
        ("OAK-2", 20_507, 15),
        ("OAK-3", 299_970, 3),
    ]
    user.click("Done")
    next(
        each.next_button for each in home(user).cards if "prices" in each.next_button.text()
    ).click()
    screen = user.wait_for_screen(PlanScreen)
    user.click("Import prices…")
    step = user.importing()
    assert "“Min price” looks like a price" in user.reads(step)
    user.click("Not used", step)
    user.click("Change 3 CMUs", step)
    assert screen.bid_table.plan.snapshot().bids == {
        "OAK-1": Bid(1850),
        "OAK-2": Bid(3125, one_year_pence=4000),
        "OAK-3": Bid(2237, one_year_pence=3000),
    }


def test_plain_capacity_is_asked_about_once_and_read_again_shows_the_change(
    newcomer, user, picks, tmp_path
):
    table = "CMU,Technology,Capacity (MW)\nOAK1,Battery 2h,100\nOAK2,Battery 2h,{}\n"
    picks(text_file(tmp_path, table.format(50)))
    assert user.button("Read again") is None
    user.click("Import a table…")
    user.click("It is Connection MW", user.importing())
    user.agree()
    assert [cmu.capacity_kw for cmu in newcomer.stored().cmus] == [22_310, 11_155]
    text_file(tmp_path, table.format(60))
    user.click("Read again")
    step = user.importing()
    assert [row[:3] for row in cells(step.table)] == [["OAK2", "Connection MW: 50 → 60", "13.386"]]
    user.click("Change 1 CMU", step)
    assert newcomer.stored().cmus[1].capacity_kw == 13_386


def test_the_register_gives_this_auction_and_this_company_unasked(newcomer, user, picks, tmp_path):
    picks(text_file(tmp_path, HEADINGS + NEXT_T1 + NEXT_T4))
    user.click("Pick from NESO’s register…")
    step = user.importing()
    assert user.button("1 row cannot bid: see why", step)
    check_usable(step)
    user.click("Add 1 CMU", step)
    assert [(cmu.cmu_id, cmu.capacity_kw) for cmu in newcomer.stored().cmus] == [("OAK1", 22_000)]


def test_enter_chooses_a_company_and_does_not_import_it(newcomer, user, picks, tmp_path):
    picks(text_file(tmp_path, HEADINGS + NEXT_T4.replace("OAK POWER", "ACORN")))
    user.click("Pick from NESO’s register…")
    step = user.importing()
    assert not step.apply.isEnabled()
    newcomer.type("energy\n")
    assert [row[0] for row in cells(step.table)] == ["ELM1"]
    newcomer.press(Qt.Key.Key_Return)
    assert step.isVisible()
    assert newcomer.column() == []


def test_a_register_of_another_auction_offers_that_auction(newcomer, user, picks, tmp_path):
    picks(text_file(tmp_path, HEADINGS + NEXT_T1))
    user.click("Pick from NESO’s register…")
    step = user.importing()
    assert "entered “2027-28 (T-1) One Year Ahead Capacity Auction”" in user.reads(step)
    assert "the auction chosen is “T-4 for 2030/31”" in user.reads(step)
    assert step.apply.text() == "Add 1 CMU here anyway"
    user.click("Put them in the T-1 for 2027/28", step)
    user.wait(lambda: user.screen is not newcomer.screen)
    newcomer.screen = user.wait_for_screen(CmusScreen)
    assert newcomer.screen.entered.auction.name == "T-1 for 2027/28"
    assert [cmu.capacity_kw for cmu in newcomer.stored(T1).cmus] == [24_000]
    assert newcomer.stored().cmus == ()


def test_another_auctions_capacity_is_marked_if_taken_anyway(newcomer, user, picks, tmp_path):
    picks(text_file(tmp_path, HEADINGS + NEXT_T1 + NEXT_T4.replace("2030-31", "2029-30")))
    user.click("Pick from NESO’s register…")
    user.click("Add 1 CMU here anyway", user.importing())
    assert "Its de-rated MW is for the T-4 for 2029/30." in newcomer.cell(0)[1]
