"""The 2013 proposals in the window, and at the desk."""

import pytest

from exitbid.common.mode import Mode
from exitbid.printing.bidder_pack import bidder_pack
from exitbid.rehearsal.design2013 import shipped_design2013, shipped_scenario
from exitbid.ui.rehearsal.design2013_setup import Design2013Setup
from exitbid.ui.rehearsal.screen import RehearsalScreen
from exitbid_engine.gb.bids import TERM, Bid
from exitbid_engine.gb.design2013_options import LABEL
from tests.builders import FIXTURES
from tests.engine.gb.design2013.building import zonal_setup
from tests.servers import serving
from tests.ui.desk_user import DeskUser
from tests.ui.live_user import join, unlock
from tests.ui.user import SMALLEST_SCREEN, cells, check_usable

SHIPPED = {each.auction.removeprefix("proposal-"): each for each in shipped_design2013()}


def clock_of(user, cmu_id):
    column = next(each for each in user.table.source.columns if each.heading == "Clock")
    return tuple(line.text for line in column.lines(user.row(cmu_id)))


def open_the_list(user):
    user.click("Other auctions…")
    user.click("The 2013 proposals…")
    return user.wait_for_screen(Design2013Setup)


def test_a_zonal_rehearsal_plays_to_its_results(user):
    screen = user.rehearse(shipped_scenario(SHIPPED["zones"], 7))
    check_usable(user.shell)
    assert "Round 1: clock of Far North" in user.reads()
    assert "The main clock waits" in user.reads()
    clocks = [clock_of(user, cmu_id) for cmu_id in ("GLEN03", "FENS04", "FLEX06")]
    assert clocks == [("Far North", "running"), ("North", "waits"), ("Main", "waits")]
    user.bid("DUNE09", "55")
    user.bid("FLEX06", "55")
    details = [user.row(cmu_id).detail.text for cmu_id in ("DUNE09", "FLEX06")]
    assert details == ["Leaves in THIS round", "Proxy: leaves in a later round"]
    assert "1 CMU leaves" in user.reads()

    user.next_round()
    assert (user.state("DUNE09"), user.state("FLEX06")) == ("Left in round 1", "Confirmed")
    assert "It has left" in str(bidder_pack(screen.position, Mode.REHEARSAL, None).blocks)
    while clock_of(user, "FLEX06") != ("Main", "running"):
        user.next_round()
    far_north, north = screen.rehearsal.embedded.host.auction_state.cleared
    assert clock_of(user, "FENS04") == ("North", f"held at £{north.price_pence / 100:.2f}")
    assert "The main clock waits" not in user.reads()
    assert user.row("FLEX06").detail.text == "Leaves in THIS round"
    user.enter("FENS04", "59")
    assert user.state("FENS04") == "Cannot be sent"
    screen.position.discard(["FENS04"])

    user.choose("Run to the end")
    user.wait(lambda: screen.debrief)
    check_usable(user.shell)
    prices = {row[0]: row[4] for row in cells(screen.results.table)}
    pence = (
        far_north.price_pence,
        north.price_pence,
        screen.position.view.result.clearing.price_pence,
    )
    assert list(pence) == sorted(set(pence))
    shown = [prices[cmu_id] for cmu_id in ("GLEN03", "FENS04", "HARB01")]
    assert shown == [f"{each / 100:.2f}" for each in pence]
    assert "keeps that price" in screen.debrief.story.text()


@pytest.mark.parametrize("name", SHIPPED)
def test_each_shipped_proposal_starts_from_the_list_and_plays_to_a_result(user, name):
    open_the_list(user).starts[SHIPPED[name].auction].click()
    screen = user.wait_for_screen(RehearsalScreen)
    assert LABEL in user.shell.windowTitle()
    assert "Plan" not in map(screen.tabs.tabText, range(screen.tabs.count()))
    assert LABEL in bidder_pack(screen.position, Mode.REHEARSAL, None).auction
    user.choose("Run to the end")
    user.wait(lambda: screen.debrief)
    assert (screen.position.view.result.clearing is None) == (name == "postponement")
    assert ("Postponed" in user.reads()) == (name == "postponement")


def test_the_bids_and_the_ranking_fit_the_smallest_screen(user):
    user.shell.resize(*SMALLEST_SCREEN)
    screen = user.rehearse(shipped_scenario(SHIPPED["terms"], 1))
    user.wait(lambda: user.table.horizontalHeader().length() <= user.table.viewport().width())
    user.choose("Run to the end")
    user.click("See rivals’ bids")
    ranking = screen.debrief.ranking
    user.wait(ranking.isVisible)
    user.wait(lambda: ranking.horizontalHeader().length() <= ranking.viewport().width())


def test_a_term_is_typed_imported_and_awarded(user, picks, tmp_path):
    screen = user.rehearse(shipped_scenario(SHIPPED["terms"], 1))
    for typed, said in (("6", "1 to 5 years"), ("2.5", "Not a term: write it like 5")):
        user.enter("GLEN03", typed, TERM)
        assert user.row("GLEN03").detail.text == said
    user.bid("GLEN03", "4 years", TERM)
    user.next_round()
    picks(tmp_path / "bids.csv").write_text("cmu_id,exit_price,chosen_term\nGLEN03,,2\n")
    user.click("Import bids…")
    preview = user.importing()
    assert [row[:3] for row in cells(preview.table)] == [["GLEN03", "term 4 years", "term 2 years"]]
    user.click("Make 1 draft", preview)
    assert screen.session.review().lines[0].takes_effect_now
    user.send()
    user.wait(lambda: user.state("GLEN03") == "Confirmed")
    history = screen.widgets.records["My bids"].report(screen.position)
    assert [row[history.header.index("Chosen term")] for row in history.rows] == [2, 4]
    assert screen.position.presenter.bids_report(screen.position).rows[2][-1] == 2
    user.choose("Run to the end")
    user.wait(lambda: screen.debrief)
    years = {row[0]: row[3] for row in cells(screen.results.table)}
    assert (years["GLEN03"], years["FENS04"]) == ("2", "10")


def test_a_rehearsal_starts_from_my_own_files(user, monkeypatch, tmp_path):
    (cmus := tmp_path / "mine.csv").write_text("cmu_id,capacity_mw,zone\nMINE,20,isles\n")
    chosen = iter([FIXTURES / "auction-proposal-format-1.toml", cmus])
    monkeypatch.setattr("exitbid.ui.kit.dialogs.choose_file", lambda *_: next(chosen))
    open_the_list(unlock(user))
    check_usable(user.shell)
    user.click("From files…")
    user.agree()
    user.wait_for_screen(RehearsalScreen)
    assert clock_of(user, "MINE") == ("Isles", "running")


def test_a_live_bidder_and_the_desk_follow_the_zones(user, qtbot, tmp_path):
    with serving(tmp_path / "live", zonal_setup()) as live:
        live.open_round_1()
        screen, desk = join(user, live.invitation("A1")), DeskUser(qtbot).open(live)
        try:
            assert LABEL in user.reads()
            assert "Round 1: clock of North" in desk.reads()
            user.bid("A", "3", TERM)
            desk.take_call("Beta One", live.gateway("Beta One").new_code_sheet().codes[0])
            desk.telephone_bid("BETA", "40.00")
            assert live.host.auction_state.bids["BETA"] == Bid(4000)
            desk.end_call()
            live.play_to_the_end()
            user.wait(lambda: screen.position.view.result)
            assert cells(screen.results.table)[0][:5] == ["A", "Agreement", "100.000", "3", "25.00"]
            desk.catch_up()
            assert "North cleared at £25.00" in desk.screen.results.note.text()
        finally:
            desk.quit()
            user.quit()
