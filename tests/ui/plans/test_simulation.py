from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt

from exitbid.files.auctions import load_auction
from exitbid.market.assumptions import Market
from exitbid.market.history.record import shipped_record
from exitbid.market.simulation import Spread
from exitbid.planning.plan import Rivals
from exitbid.ui.plans.record import RecordDialog
from exitbid.ui.plans.simulation import narrowing_text
from exitbid.ui.plans.totals import TotalsDialog
from exitbid.ui.tables import ReportDialog
from exitbid_engine.amounts import pounds
from tests.market.test_field_summary import COMING, MINE
from tests.planning.plans import table_with
from tests.ui.plans.planner import opened, simulate
from tests.ui.plans.test_field import is_legible
from tests.ui.user import cells, check_usable


def simulation_of(user, auction=COMING, **changes):
    screen = opened(user, table_with(auction=auction, cmus=MINE, **changes).plan)
    screen.tabs.setCurrentWidget(screen.simulation)
    return screen.simulation


def test_it_asks_for_the_capacity_and_compares_with_the_run_that_lacked_it(user):
    view = simulation_of(user)
    assert "How much capacity has entered or prequalified?" in user.reads()
    blind = simulate(user, view).price
    user.click("Capacity…")
    user.dialog(TotalsDialog)
    user.type("41,000")
    user.press(Qt.Key.Key_Return)
    assert "Run it again" in user.reads()
    assert user.screen.field.summary.whole.capacity_kw == 41_000_000
    assert simulate(user, view).price.percentile(10) > blind.percentile(10)
    low, high = (pounds(blind.percentile(percent)) for percent in (10, 90))
    assert f"without it, eight in ten are from {low} to {high}." in user.reads()
    assert "How much capacity" not in user.reads()
    check_usable(user.shell)


def test_a_range_is_said_to_narrow_only_when_it_does():
    wide = Spread(np.arange(1, 101) * 100)
    narrow = replace(wide, values_pence=wide.values_pence // 4)
    assert "narrows the range by 75%" in narrowing_text(narrow, wide)
    assert "does not narrow" in narrowing_text(wide, narrow)
    assert "does not narrow" in narrowing_text(wide, Spread(np.array([7500])))


def test_the_record_is_claimed_for_the_fitted_market_alone_and_is_one_click_away(user):
    view, record = simulation_of(user, load_auction("t-4-2027-28")), shipped_record()
    assert user.screen.bid_table.plan.rivals.market is Market.HISTORY
    claim = f"held the real price in {record.held} of 17 past auctions, each left out of the fit"
    assert claim in user.reads()
    assert "43,366.608 MW that really entered" in user.reads()
    view.market.setCurrentText("Tight market")
    assert claim not in user.reads()
    user.click("See the record…")
    dialog = user.dialog(RecordDialog)
    check_usable(dialog)
    user.wait(lambda: is_legible(dialog.chart, 17))
    user.click("As a table…", dialog)
    rows = {row[0]: row for row in cells(user.dialog(ReportDialog).table)}
    assert rows["T-4 for 2027/28"][5] == "65.00"
    assert [row[6] for row in rows.values()].count("Held") == record.held


def test_a_kept_capacity_below_my_own_is_refused_in_words(user):
    view = simulation_of(user, rivals=Rivals(entered_kw=400_000))
    user.click("Run")
    user.wait(lambda: "450.000 MW" in view.status.text())
    assert view.findings is None
