import ast
import shutil
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLabel, QTableView, QWidget

import exitbid
from exitbid.bidding.bid_table import Edit
from exitbid.following.repository import FollowedRepository
from exitbid.planning.repository import PlanRepository
from exitbid.storage import recent
from exitbid.storage.vault.vault import VaultSection
from exitbid.ui.auction.contingency.call import CallDialog
from exitbid.ui.following.clock_dialog import ClockDialog
from exitbid.ui.following.screen import FollowingScreen
from exitbid.ui.following.site_dialog import SiteListDialog
from exitbid.ui.home.screen import StartScreen
from exitbid.ui.unlock import vault_folder
from tests.following.february import plan
from tests.printing.paper import save_printout
from tests.ui.user import cells, check_usable

WINS, LOSES = "Agreement expected", "No agreement expected"


def test_february_2024_is_followed_from_a_plan_to_its_results(new_watcher):
    user = new_watcher()
    user.desktop.now_ms -= 10 * 60_000
    PlanRepository(user.shell.vault).save(plan())
    user.shell.show_start()
    user.click("Follow")
    screen = user.wait_for_screen(FollowingScreen)
    assert "Exitbid sends nothing" in user.reads()
    assert "round 1 opens in" in user.reads()

    user.wait_until("09:10")
    assert "Planned for round 1: exits (50.000 MW) for EARLY." in user.reads()
    user.click("Copy EARLY")
    assert QApplication.clipboard().text() == "EARLY"
    user.click("Copy exit 72.00")
    assert QApplication.clipboard().text() == "72.00"
    user.click("Entered on the official site")
    user.tick("OLD", "FLOOR")

    user.wait_until("10:05")
    assert "you have not entered it" in user.reads()
    user.announce("1")
    assert "Supply at £70.00 is in the band\n43,288.462 to 44,288.461 MW." in user.reads()
    assert screen.clock.excess.figure.text() == "1 GW"
    assert screen.clock.mine.figure.text() == "810.000 MW"
    user.wait_until("10:20")
    assert [k for k, state in user.checklist().items() if "THIS" in state] == [
        "DEAR",
        "CHEAP",
        "REFURB",
    ]
    user.tick("DEAR", "CHEAP", "REFURB")

    user.wait_until("10:50")
    user.enter_result("65")
    assert "Cleared at £65.00 in round 2" in user.reads()
    assert user.results() == {
        "OLD": [WINS, "400.000", "1", "26,000,000.00"],
        "BARE": [WINS, "20.000", "1", "1,300,000.00"],
        "EARLY": [LOSES, "", "", ""],
        "DEAR": [LOSES, "", "", ""],
        "FLOOR": [WINS, "70.000", "15", "4,550,000.00"],
        "CHEAP": [WINS, "80.000", "1", "5,200,000.00"],
        "REFURB": [WINS, "150.000", "1", "9,750,000.00"],
    }
    assert "£46,800,000.00" in user.reads()
    user.wait_until("11:29:30")
    assert user.notice("alarm") == ""


def test_a_tie_is_left_out_of_the_totals_until_the_user_settles_it(watcher):
    watcher.tick(*watcher.checklist())
    watcher.wait_until("10:05")
    watcher.announce("1")
    watcher.wait_until("10:50")
    watcher.enter_result("6.75")
    assert "Round 2 clears from £65.00 to £70.00" in watcher.reads()
    watcher.enter_result("67.50")
    assert watcher.results()["DEAR"] == ["Tied: not known", "", "", ""]
    assert "without 1 CMU in doubt" in watcher.reads()
    watcher.click("It won its tie")
    watcher.click("Show my results")
    assert watcher.results()["DEAR"] == [WINS, "60.000", "15", "4,050,000.00"]
    watcher.click("Take back")
    assert "Round 3 of 15" in watcher.reads()


def test_the_expected_agreements_open_in_the_agreements_window(watcher):
    from exitbid.ui.agreements.screen import AgreementsScreen

    watcher.tick(*watcher.checklist())
    watcher.wait_until("10:05")
    watcher.enter_result("70")
    watcher.click("Payments and penalties…")

    def shown():
        return [w for w in QApplication.allWidgets() if isinstance(w, AgreementsScreen)]

    agreements = watcher.wait(shown)[0]
    assert "FOLLOWING" in every_word(watcher, agreements)


def test_a_tick_lapses_when_its_price_is_revised(watcher):
    watcher.point_at("DEAR")
    watcher.screen.checklist.table.setFocus()
    watcher.press(Qt.Key.Key_Space)
    assert watcher.checklist()["DEAR"] == "Ticked as entered"
    watcher.revise("DEAR", "71")
    assert watcher.checklist()["DEAR"] == "Key in for THIS round"
    assert not watcher.screen.checklist.entered.isChecked()
    watcher.revise("DEAR", "710")
    watcher.click("Entered on the official site")
    assert watcher.checklist()["DEAR"] == "Needs correcting"
    assert not watcher.screen.checklist.entered.isChecked()
    assert not any(copy.isVisible() for copy in watcher.screen.checklist.copy_prices.values())


def test_a_price_to_take_off_the_site_is_not_left_blank(watcher):
    watcher.tick("EARLY")
    watcher.screen.follower.edit([Edit("EARLY", "exit_price", "")])
    row = next(row for row in cells(watcher.screen.checklist.table) if row[1] == "EARLY")
    assert (row[2], row[5]) == ("withdraw", "Key in for THIS round")


def test_the_buttons_stay_with_their_cmu_when_a_round_ends(watcher):
    watcher.point_at("FLOOR")
    watcher.tick("EARLY")
    watcher.point_at("FLOOR")
    watcher.wait_until("10:00")
    watcher.click("Entered on the official site")
    assert set(watcher.screen.follower.record.entered) == {"EARLY", "FLOOR"}


def test_an_excess_that_rises_is_queried_and_kept_only_if_the_user_insists(watcher):
    follower = watcher.screen.follower
    watcher.wait_until("10:05")
    watcher.announce("2000")
    assert "A bare number is in GW" in watcher.reads()
    watcher.announce("2")
    watcher.wait_until("10:50")
    watcher.announce("3")
    watcher.click("Type it again", watcher.dialog(title="Has the excess risen?"))
    assert follower.record.excess_kw == {2: 2_000_000}
    watcher.announce("3")
    watcher.click("Keep it", watcher.dialog(title="Has the excess risen?"))
    assert follower.record.excess_kw == {2: 2_000_000, 3: 3_000_000}
    watcher.announce("")
    assert follower.record.excess_kw == {2: 2_000_000}


def test_the_alarm_is_louder_while_something_due_is_unticked(beeps, watcher):
    watcher.wait(lambda: len(beeps) == 3)
    watcher.wait_until("09:55")
    assert "5 minutes. Due and not ticked: EARLY." in watcher.notice("alarm")
    assert "EARLY" in watcher.screen.reason_to_stay()
    watcher.wait(lambda: len(beeps) == 6)
    watcher.tick("EARLY")
    watcher.wait_until("09:59")
    assert "1 minute. Nothing for this round is left unticked." in watcher.notice("alarm")
    watcher.wait(lambda: len(beeps) == 7)
    assert watcher.screen.reason_to_stay() is None


def test_a_round_that_closes_on_an_unticked_bid_says_so_until_it_is_settled(watcher):
    watcher.wait_until("10:00")
    assert "EARLY: look on the official site" in watcher.notice("missed")
    assert watcher.screen.clock.mine.figure.text() == "860.000 MW"
    watcher.tick("EARLY")
    assert watcher.notice("missed") == ""


def test_the_clock_is_corrected_paused_and_set(watcher):
    countdown = watcher.screen.clock.countdown.figure
    watcher.click("Correct the clock…")
    dialog = watcher.dialog(ClockDialog)
    watcher.fill(dialog.times.fields[2], "8:30", enter=True)
    assert "must close after it opens" in watcher.reads(dialog)
    watcher.fill(dialog.times.fields[2], "10:10", enter=True)
    assert countdown.text() == "1:05:00"
    watcher.click("Pause")
    watcher.wait_until("09:30")
    assert countdown.text() == "1:05:00"
    watcher.click("Resume the clock")
    assert "at 10:35:00" in watcher.reads()
    watcher.click("Correct the clock…")
    watcher.fill(watcher.dialog(ClockDialog).time, "09:31:15", enter=True)
    assert countdown.text() == "1:03:45"
    assert "set 1:15 ahead of this computer’s clock" in watcher.reads()


def test_a_pasted_list_ticks_what_agrees_and_shows_what_differs(watcher):
    watcher.tick("DEAR")
    QApplication.clipboard().setText("CMU ID\tExit Bid\nEARLY\t£72.00\nDEAR\t£6.75\nWHO\t5\n")
    watcher.click("Compare with the site’s list…")
    dialog = watcher.dialog(SiteListDialog)
    watcher.click("Paste", dialog)
    dialog = watcher.importing()
    assert ["DEAR", "DIFFERS", "exit £67.50", "exit £6.75"] in cells(dialog.table)
    assert "(CMU WHO): The CMU is unknown" in watcher.reads(dialog)
    watcher.click("Note these as entered", dialog)
    states = watcher.checklist()
    assert (states["EARLY"], states["DEAR"]) == ("Ticked as entered", "To key in")


def test_a_call_uses_the_user_s_own_codes_and_ticks_what_was_read_back(watcher):
    watcher.choose("Support number…")
    watcher.fill(watcher.dialog(title="support telephone").field, "01632 960000", enter=True)
    watcher.click("Bid by telephone…")
    call = watcher.dialog(CallDialog)
    for said in ("01632 960000", "from your own paper", "closes in 55:00", "seventy-two pounds"):
        assert said in watcher.reads(call)
    call.ticks["EARLY"].click()
    watcher.click("End the call", call)
    assert set(watcher.screen.follower.record.entered) == {"EARLY"}
    assert "You telephoned it at 09:05:00" in watcher.reads()


def test_the_simulation_keeps_only_markets_that_fit_the_excess(watcher):
    watcher.wait_until("10:05")
    watcher.announce("1")
    watcher.open_tab("Simulation")
    simulation = watcher.screen.simulation
    simulation.runs.setCurrentIndex(0)
    watcher.click("Run")
    findings = watcher.wait(lambda: simulation.findings)
    assert 100 <= findings.kept < 1000
    assert "markets that fit the announcements" in watcher.reads()


def test_all_of_it_is_on_disk_without_a_clean_exit(watcher, new_watcher, tmp_path):
    watcher.tick("EARLY")
    watcher.wait_until("10:05")
    watcher.announce("1")
    watcher.revise("DEAR", "66")
    watcher.revise("OLD", "1o")
    watcher.click("Pause")
    record = watcher.screen.follower.record
    repository = FollowedRepository(watcher.shell.vault)
    watcher.wait(lambda: repository.load(record.key) == record)
    shutil.copytree(vault_folder(), tmp_path / "crashed")

    after = new_watcher(tmp_path / "crashed")
    after.click("Resume")
    resumed = after.wait_for_screen(FollowingScreen).follower.record
    # Home has filed it under its company.
    assert replace(resumed, auction_key="") == record
    assert after.checklist() == watcher.checklist()
    assert "paused" in after.notice("clock")


def test_a_disk_that_fails_is_reported_and_tried_again(watcher, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as failing:
        failing.setattr(VaultSection, "save", full)
        watcher.tick("EARLY")
        assert "No space left" in watcher.wait(lambda: watcher.notice("disk"))
        assert "will be lost" in watcher.screen.reason_to_stay()
    watcher.click("Try again")
    watcher.wait(lambda: not watcher.notice("disk"))


def test_deleting_leaves_nothing_to_resume(watcher):
    watcher.choose("Delete…")
    watcher.click("Delete", watcher.dialog(title="Delete"))
    watcher.wait_for_screen(StartScreen)
    watcher.wait(watcher.screen.is_settled)
    assert (watcher.shell.vault.section("following").names(), recent.bookmarks()) == ([], [])


def every_word(user, window=None):
    """Hidden labels too, with tooltips, menus, tables and what a screen reader says."""
    window = window or user.shell
    found = [window.windowTitle(), user.reads(window)]
    for each in window.findChildren(QWidget):
        found += [each.toolTip(), each.accessibleName(), each.accessibleDescription()]
        if isinstance(each, QAbstractButton | QLabel):
            found.append(each.text())
        elif isinstance(each, QComboBox):
            found += map(each.itemText, range(each.count()))
        elif isinstance(each, QTableView) and (model := each.model()):
            for column in range(model.columnCount()):
                found.append(model.headerData(column, Qt.Orientation.Horizontal, 0))
                for row in range(model.rowCount()):
                    found += (model.index(row, column).data(role) for role in (0, 3))
    found += (each.text() for each in window.findChildren(QAction))
    return "\n".join(map(str, filter(None, found)))


def test_nothing_is_ever_called_confirmed_and_every_view_is_usable(watcher, tmp_path):
    seen = []

    def look_around():
        for place in range(watcher.screen.tabs.count()):
            watcher.open_tab(watcher.screen.tabs.tabText(place))
            assert "Exitbid sends nothing" in watcher.reads()
            check_usable(watcher.shell)
            seen.append(every_word(watcher))

    watcher.tick("EARLY", "FLOOR")
    watcher.revise("FLOOR", "60")
    watcher.wait_until("10:44:30")
    watcher.announce("1")
    watcher.choose("Print the pack…")
    seen += save_printout(watcher, tmp_path / "pack.pdf")
    watcher.revise("OLD", "99")
    look_around()
    watcher.wait_until("10:50")
    for entry in ("Bid by telephone…", "Compare with the site’s list…", "Correct the clock…"):
        watcher.choose(entry)
        check_usable(dialog := watcher.dialog())
        seen.append(every_word(watcher))
        dialog.reject()
    watcher.enter_result("65")
    look_around()
    text = "\n".join(seen)
    for reached in (
        "Planned bids",
        "DEAR 67.50",
        "Left, by your tick",
        "Too late",
        "Not ticked: not",
    ):
        assert reached in text
    assert [line for line in text.splitlines() if "confirm" in line.lower()] == []


def test_no_wording_of_this_mode_has_the_word_confirm():
    root = Path(exitbid.__file__).parent
    sources = [*root.glob("following/*.py"), *root.glob("ui/following/*.py")]
    nodes = (node for path in sources for node in ast.walk(ast.parse(path.read_bytes())))
    texts = [str(node.value).lower() for node in nodes if isinstance(node, ast.Constant)]
    assert "ticked as entered" in texts
    assert [text for text in texts if "confirm" in text] == []


def test_a_price_outside_the_limits_asks_for_a_reason_and_another_asks_again(watcher):
    watcher.revise("CHEAP", "30")
    assert watcher.notice("limits") == "Outside your limits. No reason is given for CHEAP."
    watcher.click("Give a reason…")
    watcher.dialog(title="Why go outside your limits?")
    watcher.type("The board agreed")
    watcher.press(Qt.Key.Key_Return)
    assert not watcher.notice("limits")
    assert watcher.screen.follower.record.notes[-1].text.endswith("Reason: The board agreed")
    watcher.revise("CHEAP", "29")
    assert watcher.notice("limits")


def test_a_reason_that_the_plan_gave_is_not_asked_for_again(new_watcher):
    cells = (("exit_price", "30"), ("lowest_exit", "35"), ("reason", "Runs anyway"))
    watcher = new_watcher().follow(plan(*(("CHEAP", *cell) for cell in cells)))
    assert not watcher.notice("limits")
    assert "Your reason: “Runs anyway”." in watcher.reads()
