from dataclasses import replace
from threading import Event

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from exitbid.files.cmus import read_cmus
from exitbid.market.assumptions import Market
from exitbid.planning.repository import PlanRepository
from exitbid.storage.vault import vault
from exitbid.ui.agreements.window import window_of
from exitbid.ui.home.screen import StartScreen
from exitbid.ui.plans import simulation
from exitbid.ui.plans.assumptions import AssumptionsDialog
from exitbid.ui.plans.screen import PlanScreen
from exitbid.ui.rehearsal.screen import RehearsalScreen
from exitbid_engine.gb.bids import Bid
from tests.builders import auction
from tests.planning.plans import full_plan, table_with
from tests.printing.paper import save_printout
from tests.samples import SAMPLE_BIDS, SAMPLE_CMUS
from tests.ui.live_user import unlock
from tests.ui.plans.planner import answer, opened, shown, simulate, type_in
from tests.ui.user import cells, check_usable

SPREADSHEET = """\
Bids for the board
CMU,Capacity MW,Kind,Years,Exit Bid,Lowest price,Note
OLD1,400,existing,1,£12.50,10,Runs anyway
NEW2,50,new-build,15,74,,
"""


def stored(user, plan):
    return PlanRepository(user.shell.vault).load(plan.key)


def test_from_a_spreadsheet_to_a_plan_to_a_simulation_to_a_rehearsal(user, picks, tmp_path):
    (tmp_path / "board.csv").write_text(SPREADSHEET, "utf-8")
    opened(user, table_with(cmus=read_cmus(tmp_path / "board.csv").cmus).plan)
    picks(tmp_path / "board.csv")
    user.click("Import prices…")
    preview = user.importing()
    assert [row[0] for row in cells(preview.table)] == [
        cmu.cmu_id for cmu in user.screen.bid_table.cmus
    ]
    user.agree(preview)

    screen = user.screen
    screen.tabs.setCurrentWidget(screen.simulation)
    findings = simulate(user, screen.simulation)
    assert (findings.runs, [round(each.win_share) for each in findings.cmus]) == (1000, [1, 0])
    assert "A scenario, not a forecast" in user.reads()
    assert cells(screen.simulation.view.table)[1][2] == "no limit"
    check_usable(user.shell)

    user.click("Rehearse this plan")
    position = shown(user, RehearsalScreen).position
    user.click("Pause")
    assert (user.state("OLD1"), position.standing("OLD1").bid) == ("Draft, not sent", Bid())
    user.send()
    user.wait(lambda: user.state("NEW2") == "Confirmed")
    assert [position.standing(each).bid for each in ("OLD1", "NEW2")] == [Bid(1250), Bid(7400)]
    assert "Loaded as drafts" not in user.reads()


def test_the_other_companies_in_a_file_become_rivals_and_their_prices_stay_out(user, picks):
    mine = read_cmus(SAMPLE_CMUS).of_company("Damson Sample Links")
    screen = opened(user, table_with(cmus=mine).plan)
    picks(SAMPLE_CMUS)
    user.choose("Rivals from the register…")
    user.agree()
    user.wait(lambda: screen.bid_table.plan.rivals.table)
    screen.tabs.setCurrentIndex(0)
    picks(SAMPLE_BIDS)
    user.click("Import prices…")
    user.agree()
    assert screen.bid_table.plan.snapshot().bids == {"DAM-LINK1": Bid(), "DAM-LINK2": Bid(250)}
    assert len(screen.bid_table.plan.rivals.table.cmus) == 20


def test_each_change_is_saved_and_a_half_typed_price_survives_quitting(user, new_user):
    plan = table_with().plan
    opened(user, plan)
    type_in(user, "TAKER", "exit_price", "18")
    user.wait(lambda: stored(user, plan).entry("TAKER").text("exit_price") == "18.00")
    type_in(user, "MAKER", "exit_price", "41,5", enter=False)
    user.quit()
    again = unlock(new_user())
    again.click("Resume")
    assert shown(again, PlanScreen).bid_table.checked["MAKER"].bid == Bid(4150)


def test_a_disk_that_fails_is_shown_and_the_plan_is_saved_once_it_mends(user, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    plan = table_with().plan
    screen = opened(user, plan)
    with monkeypatch.context() as patch:
        patch.setattr(vault, "write_atomically", full)
        type_in(user, "TAKER", "exit_price", "18")
        user.wait(lambda: "its disk is full" in screen.notices.text("disk"))
        user.click("Home")
        user.click("Stay", user.dialog(title="Close now?"))
    user.click("Try again")
    user.wait(lambda: not screen.notices.text("disk"))
    assert stored(user, plan) == screen.bid_table.plan


def test_each_price_heading_explains_itself(user):
    model = opened(user, full_plan()).prices.table.source
    unexplained = [
        column.heading
        for place, column in enumerate(model.columns)
        if not model.headerData(place, Qt.Orientation.Horizontal, Qt.ItemDataRole.ToolTipRole)
    ]
    assert unexplained == ["CMU", "MW", "Years", "What happens", "Note"]


def test_a_breach_is_signed_only_with_its_reason(user, tmp_path):
    screen = opened(user, full_plan(notes="Agreed in January."))
    QApplication.clipboard().setText(
        "CMU\tExit £\t1 year at £\tLowest £\tHighest £\tNote\nMAKER\t46\t50\t30\t45\t<i>Pasted</i>"
    )
    screen.prices.table.go_to("TAKER", "exit_price")
    screen.prices.table.paste()
    user.agree()
    user.click("Print for signature…")
    refusal = user.dialog(title="cannot be signed yet")
    assert screen.prices.table.source.ids == ["MAKER"]
    user.click("Close", refusal)
    user.click("Give a reason…")
    answer(user, "outside your limits", "Board minute 12")
    user.click("Print for signature…")
    paper = "".join(save_printout(user, tmp_path / "plan.pdf"))
    for printed in (
        "MAKER Price Maker 100.000 15 46.00 50.00 — 30.00 45.00",
        *("Board minute 12", "Closing costs more", "<i>Pasted</i>", "Agreed in January."),
        *("1 CMU has no Exit Bid", "Approved by", "PLAN"),
    ):
        assert printed in paper


def test_what_if_follows_the_slider_and_the_typed_price(user):
    screen = opened(user, full_plan())
    view = screen.what_if
    screen.tabs.setCurrentWidget(view)
    view.set_price(4050)
    assert "£14,175,000.00" in user.reads()
    view.slider.setFocus()
    user.press(Qt.Key.Key_Left)
    assert (view.price.text(), cells(view.table)[1][2]) == ("40.00", "Leaves")
    view.price.setText("75.01")
    assert "cannot clear above £75.00" in user.reads()
    assert not view.table.isVisible()
    assert not view.agreements.isEnabled()


def test_the_would_be_agreements_open_at_the_what_if_price(user):
    screen = opened(user, full_plan(auction=auction(delivery_year="2027/28")))
    screen.tabs.setCurrentWidget(screen.what_if)
    screen.what_if.set_price(3000)
    user.click("Payments and penalties…")
    holdings = user.wait(lambda: window_of(user.shell)).agreements.records.book.holdings
    terms = [(each.agreement.capacity_kw, each.agreement.price_pence) for each in holdings]
    assert terms == [(100_000, 3000), (150_000, 3000)]


def test_a_faulty_price_stops_the_what_if_the_simulation_and_the_rehearsal(user):
    screen = opened(user, table_with(("TAKER", "exit_price", "30")).plan)
    screen.tabs.setCurrentWidget(screen.what_if)
    assert "TAKER: £30.00 is too high" in user.reads()
    screen.tabs.setCurrentWidget(screen.simulation)
    user.click("Run")
    assert "TAKER: £30.00 is too high" in user.reads()
    user.click("Rehearse this plan")
    assert "1 CMU to correct" in user.reads(user.dialog(title="cannot be rehearsed"))


def test_a_simulation_can_be_cancelled_and_goes_stale_when_assumptions_change(user):
    plan = full_plan()
    screen = opened(user, plan)
    view = screen.simulation
    screen.tabs.setCurrentWidget(view)
    view.runs.setCurrentIndex(2)
    user.click("Run")
    user.wait(lambda: view.progress.value() > 0)
    user.click("Cancel")
    first = simulate(user, view)
    assert first.runs == 1000

    user.click("Assumptions…")
    dialog = user.dialog(AssumptionsDialog)
    check_usable(dialog)
    dialog.markets.item(1, 1).setText("900")
    assert "“Price level, %” must be from 1 to 500" in user.reads(dialog)
    assert not user.button("Use these", dialog).isEnabled()
    dialog.markets.item(1, 1).setText("40")
    user.click("Use these", dialog)
    assert "Run it again" in user.reads()
    assert simulate(user, view).price.percentile(90) < first.price.percentile(50)
    user.wait(lambda: stored(user, plan).rivals.assumptions)
    assert stored(user, plan).rivals.assumptions.market(Market.TYPICAL).level_percent == 40
    assert (plan.rivals.market, view.market.currentText()) == (Market.HISTORY, "Typical market")


def test_every_tab_is_usable(user):
    screen = opened(user, replace(full_plan(), name="<b>x</b>" * 10))
    for place in range(screen.tabs.count()):
        screen.tabs.setCurrentIndex(place)
        check_usable(user.shell)
    user.click("Home")
    shown(user, StartScreen)


def test_an_import_does_not_wait_for_a_simulation(user, picks, tmp_path, monkeypatch):
    finish = Event()
    monkeypatch.setattr(simulation, "simulate", lambda *_, **__: finish.wait())
    screen = opened(user, table_with().plan)
    picks(tmp_path / "prices.csv").write_text("cmu_id,exit_price\nTAKER,12\n")
    screen.tabs.setCurrentWidget(screen.simulation)
    user.click("Run")
    try:
        screen.prices.import_action.trigger()
        assert user.importing()
    finally:
        screen.simulation.cancel()
        finish.set()


def test_a_what_if_price_replaces_the_one_shown(user):
    screen = opened(user, full_plan())
    user.control(Qt.Key.Key_3)
    user.type("21")
    assert screen.what_if.found.price_pence == 2100
