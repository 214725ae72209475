"""A new bidder's path, from an empty data folder to the payments."""

import re
from datetime import datetime

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from exitbid.common.london import LONDON
from exitbid.company.cmu_rows import CmuField
from exitbid.ui.company.screen import CmusScreen
from exitbid.ui.following.screen import FollowingScreen
from exitbid.ui.kit import dialogs
from exitbid.ui.plans.screen import PlanScreen
from exitbid.ui.rehearsal.screen import RehearsalScreen
from exitbid.ui.setup.auction_form import AuctionForm
from exitbid.ui.tables import ReportDialog
from exitbid_host import clocks
from tests.printing.paper import save_printout
from tests.ui.agreements.driver import AgreementsUser
from tests.ui.home.at_home import change_figure, fill, go_home, next_thing, steps
from tests.ui.live_user import cheap_argon2, choose_passphrase
from tests.ui.user import cells, check_usable

KEYS = {"\t": Qt.Key.Key_Tab, "\n": Qt.Key.Key_Return}


def keys(user, text):
    user.activate(user.shell)
    for character in text:
        target = QApplication.activePopupWidget() or user.focused()
        QTest.keyClick(target, KEYS.get(character, character))


@pytest.fixture
def set_time(monkeypatch):
    def set_to(text):
        at_ms = int(datetime.fromisoformat(text).replace(tzinfo=LONDON).timestamp()) * 1000
        monkeypatch.setattr(clocks, "wall_ms", lambda: at_ms)

    set_to("2026-12-18 10:00")
    return set_to


@pytest.fixture
def priced(user, set_time, monkeypatch):
    """Two batteries, typed and priced, with the plan still open."""
    monkeypatch.setattr(dialogs, "choose_file", lambda *_: pytest.fail("A file was asked for"))
    with cheap_argon2():
        user.click("Set up my company")
        user.dialog(title="Set up a company")
        user.type("Oak Power Ltd")
        user.press(Qt.Key.Key_Return)
        choose_passphrase(user)
        user.click("Add CMUs")
    user.wait_for_screen(CmusScreen)
    keys(user, "OAK1\tBattery 2h\t100\nOAK2\tBattery 2h\t50\n")
    user.click("Done")
    assert (steps(user)[0], next_thing(user)) == (("✓ 2 CMUs", "33.465 MW"), "Set prices")
    user.click("Set prices")
    footer = user.wait_for_screen(PlanScreen).footer.summary
    keys(user, "4.50\n")
    assert (footer.text(), footer.property("tone")) == ("1 CMU needs a look.", "draft")
    keys(user, "24\n")
    assert (footer.text(), footer.property("tone")) == ("Passes every check.", "good")
    return user


def print_pack(user, path):
    user.click("Print the pack")
    paper = "".join(save_printout(user, path))
    user.wait(lambda: steps(user)[3][0] == "✓ Printed")
    return paper


def test_two_batteries_go_from_typing_to_payments(priced, set_time, tmp_path, exitbid_home):
    user = priced
    user.click("Rehearse this plan")
    rehearsal = user.wait_for_screen(RehearsalScreen)
    user.click("Pause")
    user.send()
    user.wait(lambda: user.state("OAK2") == "Confirmed")
    assert (user.held("OAK1"), user.held("OAK2")) == (450, 2400)
    user.choose("Run to the end")
    result = user.wait(lambda: rehearsal.position.view.result)
    user.click("Home")
    assert steps(user)[1:3] == [
        ("✓ 2 of 2 priced", "Base case"),
        (
            f"✓ Cleared at £{result.clearing.price_pence / 100:.2f}",
            f"{len(result.awards)} of 2 won, on 18 Dec",
        ),
    ]
    check_usable(user.shell)

    assert next_thing(user) == "Print the pack"
    paper = print_pack(user, tmp_path / "pack.pdf")
    for printed in ("OAK1 Price Taker 22.310 1 4.50", "Approved by", "Call log", "Not set yet"):
        assert printed in paper
    assert "T-4 for 2030/31 (provisional figures)" in paper
    assert "Mar 2027" not in paper

    assert next_thing(user) == "Follow"
    user.click("Follow")
    user.click("Enter the dates…", user.dialog(title="First, the real dates"))
    form = user.dialog(AuctionForm)
    fill(form.timetable.first_day, "9/3/2027")
    user.click("Fill in the usual pattern", form)
    user.click("Use these figures", form)
    screen = user.wait_for_screen(FollowingScreen)
    assert "80 days" in user.reads()
    set_time("2027-03-09 09:05")
    screen.keep_time()
    for place in range(2):
        screen.checklist.table.selectRow(place)
        QTest.keyClick(screen.checklist.table, Qt.Key.Key_Space)
    set_time("2027-03-10 10:50")
    screen.keep_time()
    screen.tabs.setCurrentWidget(screen.results)
    screen.results.round.setCurrentIndex(screen.results.round.findData(12))
    fill(screen.results.price, "18")
    QTest.keyClick(screen.results.price, Qt.Key.Key_Return)
    assert "Cleared at £18.00 in round 12" in user.reads()

    user.click("Home")
    assert steps(user)[1][0] == "✓ 2 of 2 priced"
    assert steps(user)[3:] == [
        ("Out of date", "The dates changed"),
        ("✓ Cleared at £18.00", "As you entered it"),
        ("✓ 1 agreement", "£401,580 a year, unindexed"),
    ]
    assert next_thing(user) == "See payments"
    user.click("See payments")
    agreements = AgreementsUser(user)
    (holding,) = agreements.screen.records.book.holdings
    assert (holding.agreement.capacity_kw, holding.agreement.price_pence) == (22_310, 1800)
    assert agreements.screen.page.title == "Payments"
    figures = agreements.figures()
    price, payment = (figures[f"{each} for 2030/31"] for each in ("Price", "Payment"))
    indexed = float(price.removeprefix("£").partition("/")[0])
    assert 18 < indexed < 21
    assert float(payment[1:].replace(",", "")) == pytest.approx(indexed * 22_310, abs=2)

    stored = b"\n".join(path.read_bytes() for path in exitbid_home.rglob("*") if path.is_file())
    assert b"Oak Power Ltd" in stored
    # Each is too long for ciphertext to hold by chance.
    assert not re.search(rb'OAK[12]"|exit_p|price_pence|22\.310|\xa318\.00', stored)


def test_a_new_target_and_capacity_reach_the_plan_the_pack_and_home(priced, tmp_path):
    user = priced
    go_home(user)
    print_pack(user, tmp_path / "first.pdf")
    change_figure(user, "target_mw", "41.2 GW")
    user.click("Edit CMUs")
    user.wait_for_screen(CmusScreen).table.go_to(1, CmuField.CONNECTION)
    keys(user, "60\n")
    user.click("Done")
    assert steps(user)[:4] == [
        ("✓ 2 CMUs", "35.696 MW"),
        ("2 of 2 priced", "1 figure and 1 CMU changed"),
        ("Not yet", "Against simulated rivals"),
        ("Out of date", "1 figure and 1 CMU changed"),
    ]
    assert "Target 41.2 GW" in user.reads()

    assert next_thing(user) == "Check prices"
    user.click("Check prices")
    screen = user.wait_for_screen(PlanScreen)
    assert [bid.exit_pence for bid in screen.bid_table.plan.snapshot().bids.values()] == [450, 2400]
    assert "What you printed is out of date" in screen.notices.text("printed")
    assert screen.footer.summary.property("tone") == "draft"
    check_usable(user.shell)
    user.click("What changed…")
    changes = user.dialog(ReportDialog)
    assert cells(changes.table) == [
        ["—", "Target", "40,900.000 MW", "41,200.000 MW"],
        ["OAK2", "Capacity", "11.155 MW", "13.386 MW"],
    ]
    user.click("Close", changes)
    user.click("I have looked")
    go_home(user)
    assert (steps(user)[1][0], next_thing(user)) == ("✓ 2 of 2 priced", "Print the pack")
    paper = print_pack(user, tmp_path / "second.pdf")
    assert "OAK2 Price Taker 13.386 1 24.00" in paper
    assert "Target 41,200.000 MW" in paper

    change_figure(user, "price_taker_threshold", "20")
    assert steps(user)[1] == ("Needs correcting", "1 CMU to correct")
    user.click("Follow")
    assert "1 CMU to correct" in user.reads(user.dialog(title="cannot be followed yet"))


def test_a_final_factor_reaches_the_cmus_the_plan_and_a_colleagues_file(priced, picks, tmp_path):
    user, path = priced, tmp_path / "final.toml"
    go_home(user)
    user.click("Check or change…")
    form = user.dialog(AuctionForm)
    battery = form.factors.rows["Storage (Duration 2h)"].field
    fill(battery, "0.25")
    user.click("Use these figures", form)
    assert "Write 25 for that fraction, or else 0.25%." in user.reads(form)
    fill(battery, "25,0 %")
    assert "was 22.31%" in user.reads(form)
    check_usable(form)
    picks(path)
    user.click("Save as a file…", form)
    user.wait(lambda: "Saved as final.toml" in user.reads(form))
    user.click("Use these figures", form)
    user.wait(lambda: steps(user)[0] == ("✓ 2 CMUs", "37.500 MW"))
    assert steps(user)[1] == ("2 of 2 priced", "2 CMUs changed")

    for way, capacity in (("Use the shipped factors again", "33.465"), ("Open a file…", "37.500")):
        user.click("Check or change…")
        form = user.dialog(AuctionForm)
        form.tabs.setCurrentWidget(form.factors)
        user.click(way, form)
        user.wait(lambda form=form: form.is_changed)
        user.click("Use these figures", form)
        user.wait(lambda capacity=capacity: steps(user)[0][1] == f"{capacity} MW")
