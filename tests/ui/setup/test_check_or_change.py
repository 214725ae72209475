from dataclasses import replace
from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from exitbid.common.london import LONDON
from exitbid.files.auctions import Figures, auction_toml, entry_rules_of, load_auction
from exitbid.ui.setup.auction_form import AuctionForm, check_or_change
from exitbid_engine.timetable import standard_timetable
from tests.files.writing import text_file
from tests.ui.user import check_usable

T4, T1, PAST = map(load_auction, ("t-4-2030-31", "t-1-2027-28", "t-4-2027-28"))
USE = "Use these figures"


@pytest.fixture
def made():
    return []


@pytest.fixture
def open_form(user, made):
    def opened(auction):
        check_or_change(user.shell, Figures(auction), lambda new: made.append(new.auction))
        return user.dialog(AuctionForm)

    return opened


def fill(field, text):
    field.selectAll()
    QTest.keyClick(field, Qt.Key.Key_Delete)
    QTest.keyClicks(field, text)


@pytest.mark.parametrize("auction", [T4, T1, PAST], ids=lambda each: each.name)
def test_an_untouched_form_changes_nothing(user, open_form, made, auction):
    form = open_form(auction)
    assert not form.is_changed
    user.click(USE, form)
    assert made == [auction]


def test_only_a_ticked_figure_loses_its_mark_and_a_tick_can_be_taken_back(user, open_form, made):
    form = open_form(T4)
    fill(form.fields["target_mw"], "41.2 GW")
    form.final["price_cap"].click()
    form.final["decrement"].click()
    user.click(USE, form)
    (changed,) = made
    assert changed.target_kw == 41_200_000
    assert set(T4.provisional) - set(changed.provisional) == {"price_cap"}
    assert changed.assumed == ("excess_rounding_mw", "spending_thresholds")
    form = open_form(changed)
    form.final["decrement"].click()
    user.click(USE, form)
    assert made[1] == replace(changed, assumed=T4.assumed)


def test_final_figures_and_dates_are_saved_and_a_colleague_opens_them(
    user, open_form, made, picks, tmp_path
):
    form, path = open_form(T4), picks(tmp_path / "final.toml")
    check_usable(form)
    fill(form.fields["price_cap"], "80")
    fill(form.spending[3], "70")
    fill(form.timetable.first_day, "5/3/2027")
    user.click(USE, form)
    assert "Round 1 is not on the first day that you typed" in user.reads(form)
    user.click("Fill in the usual pattern", form)
    user.click("All are final", form)
    user.click("Save as a file…", form)
    user.wait(lambda: "Saved as final.toml" in user.reads(form))
    user.click(USE, form)
    (final,) = made
    assert (final.title, final.price_cap_pence) == ("T-4 for 2030/31", 8000)
    assert final.timetable == standard_timetable(date(2027, 3, 5), 16, LONDON)
    rules = entry_rules_of(final)
    assert (rules.thresholds[0], rules.assumed) == ((3, 7000), False)
    form = open_form(T4)
    user.click("Open a file…", form)
    user.wait(lambda: path.name in user.reads(form))
    user.click(USE, form)
    assert made[1] == final


def test_asked_for_its_dates_it_starts_at_the_first_day(user, made):
    check_or_change(user.shell, Figures(T4), lambda new: made.append(new.auction), at_dates=True)
    form = user.dialog(AuctionForm)
    user.activate(form)
    user.type("9/3/2027")
    user.press(Qt.Key.Key_Return)
    user.click(USE, form)
    assert made == [replace(T4, timetable=standard_timetable(date(2027, 3, 9), 15, LONDON))]


def test_a_file_for_another_auction_is_queried(user, open_form, made, picks, tmp_path):
    picks(text_file(tmp_path, auction_toml(T1), name="other.toml"))
    form = open_form(T4)
    user.click("Open a file…", form)
    question = user.dialog(title="That file is for another auction")
    assert T1.name in user.reads(question)
    user.click("Cancel", question)
    user.click(USE, form)
    assert made == [T4]


def test_impossible_figures_are_explained_at_their_fields_and_nothing_is_made(
    user, open_form, made, picks, tmp_path
):
    form, path = open_form(PAST), picks(tmp_path / "next.toml")
    fill(form.fields["price_taker_threshold"], "76")
    fill(form.fields["volume_at_zero_mw"], "40 GW")
    fill(form.spending[15], "32")
    fill(form.timetable.rows[2].times.fields[1], "10:30")
    shown = {name: each.text() for name, each in form.faults.items() if each.isVisible()}
    assert list(shown) == ["price_taker_threshold", "volume_at_zero_mw", "spending_thresholds"]
    assert "up to the Price Cap" in shown["price_taker_threshold"]
    assert "Round 3 opens before round 2 closes" in form.timetable.rows[2].fault.text()
    user.click("Save as a file…", form)
    user.click(USE, form)
    assert form.focusWidget() is form.fields["price_taker_threshold"]
    assert (made, path.exists()) == ([], False)


@pytest.mark.parametrize("way", ["escape", "close"])
def test_a_typed_form_is_not_lost_without_a_question(user, open_form, made, way):
    def dismiss():
        user.activate(form)
        user.press(Qt.Key.Key_Escape) if way == "escape" else form.close()
        return user.dialog(title="Discard your changes?")

    form = open_form(PAST)
    fill(form.fields["target_mw"], "44,200")
    user.click("Keep typing", dismiss())
    assert form.isVisible()
    assert not form.faults["target_mw"].text()
    user.click("Discard", dismiss())
    assert (user.button(USE), made) == (None, [])
