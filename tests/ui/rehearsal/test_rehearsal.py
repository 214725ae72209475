import socket
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import Qt

from exitbid.ui.auction.review import ReviewDialog
from exitbid.ui.home.screen import StartScreen
from exitbid.ui.rehearsal.screen import RehearsalScreen
from exitbid_engine.amounts import pounds
from exitbid_engine.clock import Phase
from tests.ui.user import cells, check_usable

Key = Qt.Key

KILLED = """
import os, time
from exitbid.bidding.local_state import load_local_state
from exitbid.ui import app
from tests.rehearsal import one_rival
from tests.ui.user import User

class Bot:
    def waitUntil(self, condition, timeout):
        while not condition():
            app.application().processEvents()

user = User(Bot())
screen = user.rehearse(one_rival.scenario())
user.bid("HARB01", "20")
user.next_round()
user.enter("FENS04", "52")
user.enter("MOOR02", "12.345")
user.wait(lambda: len(load_local_state(screen.session.store).drafts) == 2)
print("ready", flush=True)
time.sleep(60)
"""


@pytest.fixture
def no_sockets(monkeypatch):
    attempts = []

    def refuse(*arguments, **_):
        attempts.append(arguments)
        raise OSError("A rehearsal must open no socket")

    monkeypatch.setattr(socket.socket, "__init__", refuse)
    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    yield
    assert attempts == []


def clock(user):
    return user.screen.position.view.clock


def resume(user):
    user.click("Resume")
    return user.wait_for_screen(RehearsalScreen)


def test_a_rehearsal_runs_from_the_start_screen_to_the_results_with_no_socket(no_sockets, user):
    user.click("Quick rehearsal")
    screen = user.wait_for_screen(RehearsalScreen)
    user.click("Pause")
    assert user.shell.windowTitle().startswith("REHEARSAL")
    assert "Rivals are simulated" in user.reads()
    assert "10 CMUs have no confirmed Exit Bid" in user.reads()
    user.bid("DUNE09", "72.50")
    assert "1 CMU leaves: 11.155 MW" in user.reads()
    user.bid("HARB01", "0.01")
    while not screen.position.view.result:
        number = clock(user).round_number
        user.click("End this round")
        user.wait(lambda: clock(user).phase is not Phase.OPEN)
        if clock(user).phase is Phase.RECESS:
            user.click(f"Start round {number + 1}")
            user.wait(lambda: clock(user).phase is Phase.OPEN)

    clearing = screen.rehearsal.embedded.host.auction_state.result.clearing
    assert screen.tabs.currentWidget() is screen.results
    assert screen.results.price.figure.text() == pounds(clearing.price_pence)
    results = {row[0]: row for row in cells(screen.results.table)}
    assert results["DUNE09"][1] == "No agreement"
    assert f"£{results['HARB01'][5]}" == pounds(412_500 * clearing.price_pence)
    user.click("See rivals’ bids")
    user.wait(screen.is_settled)
    assert "How the price was set" in user.reads()


def test_a_whole_auction_by_keyboard_alone_is_right_to_the_penny(bidder):
    screen = bidder.screen
    for name, price in (("dune", "72.5"), ("fens", "52")):
        bidder.control(Key.Key_F)
        bidder.type(name)
        bidder.press(Key.Key_Down)
        bidder.type(price)
        bidder.press(Key.Key_Return)
    bidder.control(Key.Key_F)
    bidder.press(Key.Key_Escape)
    assert len(cells(bidder.table)) == 10
    bidder.control(Key.Key_Return)
    bidder.dialog(ReviewDialog)
    bidder.press(Key.Key_Space)
    bidder.tab_to("Send 2 bids")
    bidder.press(Key.Key_Space)
    bidder.wait(lambda: bidder.state("FENS04") == "Confirmed")
    bidder.activate(bidder.shell)
    while not screen.position.view.result:
        before = clock(bidder)
        bidder.control(Key.Key_E)
        bidder.wait(lambda before=before: clock(bidder) != before)

    for figure in ("£50.00", "in round 5", "43,939.460 MW", "939.460 MW", "£46,973,000.00"):
        assert figure in bidder.reads()
    why = {row[0]: row[-1] for row in cells(screen.results.table)}
    assert why["FENS04"] == "Its Exit Bid of £52.00 is above the clearing price."
    bidder.control(Key.Key_1)
    assert bidder.table.hasFocus()


def test_every_tab_is_usable_before_and_after_the_result(bidder):
    def check_tabs():
        for place in range(bidder.screen.tabs.count()):
            bidder.screen.tabs.setCurrentIndex(place)
            check_usable(bidder.shell)

    bidder.screen.bids.panel.search.setText("0")
    check_tabs()
    bidder.choose("Run to the end")
    bidder.wait(lambda: bidder.screen.debrief)
    check_tabs()


def test_the_guided_rehearsal_can_be_followed_word_for_word(user):
    def told(words):
        user.wait(lambda: words in user.screen.notices.text("lesson"))

    def type_here(text):
        user.activate(user.shell)
        user.type(text)
        user.press(Key.Key_Return)

    user.click("Guided rehearsal")
    user.wait_for_screen(RehearsalScreen)
    told("Type 20 as HARB01")
    type_here("20")
    told("A draft does not count")
    user.send()
    told("try 27 as QUAY05")
    type_here("27")
    told("Refused: QUAY05 is a Price Taker")
    user.press(Key.Key_Up)
    type_here("25.00")
    user.send()
    told("Type 41")
    type_here("41")
    user.send()
    told("type 72.50")
    type_here("72.50")
    told("needs its own tick")
    user.send()
    told("Now choose End this round")
    user.click("End this round")
    told("Step 5 of 5")
    assert [user.held(each) for each in ("HARB01", "QUAY05", "DUNE09")] == [2000, 2500, 7250]
    user.choose("Run to the end")
    told("The auction has ended")


def test_a_closed_rehearsal_resumes_with_its_drafts_and_what_was_being_typed(bidder, new_user):
    bidder.bid("HARB01", "20")
    bidder.next_round()
    bidder.leave_time(600)
    bidder.enter("FENS04", "52")
    bidder.go_to("MOOR02")
    bidder.type("31.5")
    bidder.quit()

    later = new_user()
    screen = resume(later)
    assert (clock(later).round_number, screen.clock.countdown.figure.text()) == (2, "10:00")
    assert later.state("HARB01") == "Confirmed"
    assert [later.cell(each).text for each in ("FENS04", "MOOR02")] == ["52.00", "31.50"]
    assert later.state("FENS04") == "Draft, not sent"


def test_a_killed_rehearsal_resumes_with_its_drafts(new_user):
    command, root = [sys.executable, "-c", KILLED], Path(__file__).parents[3]
    with subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == "ready\n"
        finally:
            process.kill()

    user = new_user()
    resume(user)
    assert (clock(user).round_number, clock(user).phase) == (2, Phase.OPEN)
    assert (user.held("HARB01"), user.cell("MOOR02").text) == (2000, "12.345")
    user.send()
    user.wait(lambda: user.held("FENS04") == 5200)


def test_playing_again_keeps_earlier_rounds_and_the_first_result(bidder):
    first = bidder.screen
    bidder.bid("DUNE09", "72.5")
    bidder.next_round()
    bidder.bid("FENS04", "52")
    bidder.choose("Run to the end")
    bidder.wait(lambda: first.debrief)
    first.again_menu.popup(first.mapToGlobal(first.rect().center()))
    offered = first.again_menu.actions()
    first.again_menu.close()
    assert len(offered) == 5
    offered[1].trigger()
    bidder.wait(lambda: bidder.screen is not first)
    assert clock(bidder).round_number == 2
    assert (bidder.state("DUNE09"), bidder.state("FENS04")) == ("Left in round 1", "No Exit Bid")
    bidder.choose("Close")
    bidder.wait_for_screen(StartScreen)
    bidder.wait(lambda: "Cleared at £50.00" in bidder.reads() and "Round 2" in bidder.reads())


def test_the_pace_controls_run_stop_and_skip_the_clock(bidder):
    screen, time = bidder.screen, bidder.screen.rehearsal.clock
    stopped_at_ms = time.now_ms()
    assert "Closes in (paused)" in bidder.reads()
    next(each for each in screen.speed_menu.actions() if "60" in each.text()).trigger()
    assert (time.speed, time.now_ms()) == (60, stopped_at_ms)
    shown = screen.clock.countdown.figure.text()
    bidder.control(Key.Key_Space)
    bidder.wait(lambda: screen.clock.countdown.figure.text() != shown)
    bidder.leave_time(1)
    bidder.wait(lambda: clock(bidder).round_number == 2)
    bidder.click("Pause")
    assert "Recess: round 2 opens in (paused)" in bidder.reads()
    bidder.click("Start round 2")
    bidder.wait(lambda: "£70.00 to £65.01" in bidder.reads() and bidder.button("End this round"))


def test_a_draft_left_at_the_end_does_not_hide_what_the_cmu_won(bidder):
    bidder.enter("HARB01", "20")
    bidder.choose("Run to the end")
    bidder.click("Run to the end", bidder.dialog())
    bidder.wait(lambda: bidder.screen.position.view.result)
    assert (bidder.state("HARB01"), bidder.cell("HARB01").text) == ("Agreement", "")
    assert "did not count" in bidder.row("HARB01").explanation.text
    bidder.screen.tabs.setCurrentIndex(0)
    assert bidder.button("Import bids…") is None
