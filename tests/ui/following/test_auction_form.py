from datetime import date

import pytest
from PySide6.QtCore import Qt

from exitbid.common.london import LONDON
from exitbid.files.auctions import load_auction
from exitbid.planning.repository import PlanRepository
from exitbid.ui import navigation
from exitbid.ui.following.screen import FollowingScreen
from exitbid.ui.following.setup import FollowSetupScreen
from exitbid.ui.setup.auction_form import AuctionForm
from exitbid_engine.timetable import standard_timetable
from tests.following.february import plan
from tests.ui.user import check_usable


@pytest.fixture
def user(new_watcher):
    user = new_watcher()
    PlanRepository(user.shell.vault).save(plan())
    navigation.follow(user.shell)
    user.wait_for_screen(FollowSetupScreen)
    return user


def open_form(user):
    user.click("New year…")
    return user.dialog(AuctionForm)


def choose_plan(user):
    user.click("Choose a plan…")
    user.click("Use this plan", user.dialog(title="Choose a plan"))


def test_a_new_year_is_typed_saved_as_a_file_and_followed(user, picks, tmp_path):
    form, path = open_form(user), picks(tmp_path / "next.toml")
    check_usable(form)
    typed = {"name": 'T-4 "next"', "price_cap": "80", "target_mw": "44.2 GW"}
    for name, text in typed.items():
        user.fill(form.fields[name], text)
    assert "Give the time" in form.timetable.rows[15].fault.text()
    user.fill(form.timetable.first_day, "5/3/2027", enter=True)
    user.click("Save as a file…", form)
    user.wait(lambda: "Saved as next.toml" in user.reads(form))
    saved = load_auction(str(path))
    assert (saved.name, saved.price_cap_pence, saved.target_kw) == ('T-4 "next"', 8000, 44_200_000)
    assert saved.timetable == standard_timetable(date(2027, 3, 5), 16, LONDON)
    user.click("Use this auction", form)
    choose_plan(user)
    user.click("Follow this auction")
    assert user.wait_for_screen(FollowingScreen).follower.auction == saved


def test_impossible_figures_are_explained_at_their_fields_and_nothing_is_made(
    user, picks, tmp_path
):
    form, path = open_form(user), picks(tmp_path / "next.toml")
    user.fill(form.fields["price_taker_threshold"], "76")
    user.fill(form.fields["volume_at_zero_mw"], "40 GW")
    user.fill(form.timetable.rows[2].times.fields[1], "10:30")
    shown = {name: each.text() for name, each in form.faults.items() if each.isVisible()}
    assert list(shown) == ["price_taker_threshold", "volume_at_zero_mw"]
    assert "up to the Price Cap" in shown["price_taker_threshold"]
    assert "Round 3 opens before round 2 closes" in form.timetable.rows[2].fault.text()
    user.click("Save as a file…", form)
    user.click("Use this auction", form)
    assert form.fields["price_taker_threshold"].hasFocus()
    assert not path.exists()


def test_a_plan_that_the_new_figures_refuse_is_not_followed(user):
    choose_plan(user)
    form = open_form(user)
    user.fill(form.fields["price_taker_threshold"], "15")
    user.click("Use this auction", form)
    assert "OLD: £18.00 is too high" in user.reads()
    assert not user.button("Follow this auction").isEnabled()


@pytest.mark.parametrize("way", ["escape", "close"])
def test_a_typed_form_is_not_lost_without_a_question(user, way):
    def dismiss():
        user.activate(form)
        user.press(Qt.Key.Key_Escape) if way == "escape" else form.close()
        return user.dialog(title="Discard your changes?")

    form = open_form(user)
    user.fill(form.fields["target_mw"], "44,200")
    user.click("Keep typing", dismiss())
    assert form.isVisible()
    assert not form.faults["target_mw"].text()
    user.click("Discard", dismiss())
    assert not user.button("Use this auction")


def test_a_first_day_that_was_not_filled_in_is_not_passed_over(user):
    form = open_form(user)
    user.fill(form.timetable.first_day, "5/3/2027")
    user.click("Use this auction", form)
    assert "Round 1 is not on the first day that you typed" in user.reads(form)
    user.click("Fill in the usual pattern", form)
    user.click("Use this auction", form)
    assert "5 Mar 2027" in user.screen.timetable.text()


def test_the_button_that_follows_has_a_key_of_its_own(user):
    choose_plan(user)
    user.activate(user.shell)
    user.alt(Qt.Key.Key_W)
    assert user.wait_for_screen(FollowingScreen)
