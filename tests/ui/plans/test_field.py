from itertools import combinations
from pathlib import Path

import pyqtgraph
import pytest
from PySide6.QtCore import Qt

from exitbid.files.errors import FileError
from exitbid.market.field_totals import FieldTotals
from exitbid.planning.plan import Rivals
from exitbid.planning.repository import PlanRepository, read_plan_file, write_plan_file
from exitbid.ui.plans.totals import TotalsDialog
from exitbid.ui.tables import ReportDialog
from exitbid_engine.gb.cmus import Kind
from tests.market.test_field_summary import COMING, MINE, REGISTER
from tests.planning.plans import table_with
from tests.ui.plans.planner import opened
from tests.ui.user import cells, check_usable


def field_of(user, **changes):
    screen = opened(user, table_with(auction=COMING, cmus=MINE, **changes).plan)
    screen.tabs.setCurrentWidget(screen.field)
    return screen.field


def written_on(chart):
    """Each text on a chart, with the place of its letters."""
    view = chart.findChild(pyqtgraph.PlotWidget)
    items = view.getPlotItem().items if view else ()
    return [
        (each.toPlainText(), each.textItem.sceneBoundingRect().adjusted(4, 5, -4, -5))
        for each in items
        if isinstance(each, pyqtgraph.TextItem)
    ]


def is_legible(chart, count):
    chart.grab()
    places = [place for _, place in written_on(chart)]
    return (
        len(places) == count
        and all(chart.rect().contains(place.toRect()) for place in places)
        and not any(one.intersects(other) for one, other in combinations(places, 2))
    )


def test_a_register_shows_my_share_and_what_is_conditional_and_is_kept(user, picks, tmp_path):
    user.shell.resize(1366, 700)
    view = field_of(user)
    assert "How much capacity are you up against?" in user.reads()
    picks(tmp_path / "register.csv").write_text(REGISTER)
    user.click("Open the register…")
    user.agree()
    user.wait(lambda: view.summary)
    for said in ("40,000.000 MW", "1.1%", "1,500.000 MW", "without it, a shortfall of 900 MW"):
        assert said in user.reads()
    assert "New build: 1,600 MW." in view.parts.accessibleDescription()
    view.grouping.setCurrentText("By technology")
    assert "CCGT: 36,400 MW." in view.parts.accessibleDescription()
    check_usable(user.shell)
    user.wait(lambda: is_legible(view.parts, 4 + 2) and is_legible(view.past, 17 + 1))
    assert "This auction: 0.6 GW" in dict(written_on(view.past))

    user.click("As a table…")
    row = ["Class", "New build", "3", "1,600.000", "4.0", "50.000", "1,500.000"]
    assert row in cells(user.dialog(ReportDialog).table)
    write_plan_file(tmp_path / "plan.exitplan", user.screen.bid_table.plan)
    assert read_plan_file(tmp_path / "plan.exitplan").rivals.table.conditional == {"CELL1"}


def test_typed_totals_are_checked_kept_with_the_plan_and_forgotten(user, tmp_path):
    view = field_of(user)
    user.click("Type totals…")
    dialog = user.dialog(TotalsDialog)
    check_usable(dialog)
    user.type("44.7")
    user.press(Qt.Key.Key_Return)
    assert "If you mean GW" in user.reads(dialog)
    assert view.summary is None
    user.type("44.7 GW")
    user.tab_to("New build, MW")
    user.type("3,000")
    user.press(Qt.Key.Key_Return)
    assert "5,300.000 MW" in user.reads()

    plan, repository = user.screen.bid_table.plan, PlanRepository(user.shell.vault)
    typed = Rivals(entered_kw=44_700_000, by_kind_kw={Kind.NEW_BUILD: 3_000_000})
    user.wait(lambda: repository.load(plan.key).rivals == typed)
    write_plan_file(tmp_path / "plan.exitplan", plan)
    assert read_plan_file(tmp_path / "plan.exitplan").rivals == typed
    user.click("Forget this field")
    assert (view.summary, user.screen.bid_table.plan.rivals) == (None, Rivals())


def test_a_plan_with_typed_totals_opens_as_first_written():
    plan = read_plan_file(Path(__file__).parents[2] / "fixtures" / "plan-1-with-totals.exitplan")
    assert plan.rivals.totals == FieldTotals(44_700_000, {Kind.NEW_BUILD: 3_000_000}, 900_000)


@pytest.mark.parametrize("entered_kw", [-1, 10**14])
def test_a_plan_file_with_an_impossible_total_is_refused(entered_kw, tmp_path):
    write_plan_file(tmp_path / "p.exitplan", table_with(rivals=Rivals(entered_kw=entered_kw)).plan)
    with pytest.raises(FileError, match="capacity entered"):
        read_plan_file(tmp_path / "p.exitplan")


def test_totals_that_my_cmus_have_outgrown_are_flagged_and_past_results_stay(user):
    view = field_of(user, rivals=Rivals(entered_kw=12_000_000, by_kind_kw={Kind.EXISTING: 300_000}))
    assert "Shortfall\n27,400.000 MW" in user.reads()
    user.wait(lambda: is_legible(view.parts, 2 + 2))
    assert "less than your own 400.000 MW" in user.reads()
    assert "NESO" in user.reads()
    user.click("All results…")
    row = ["T-4 for 2027/28", "65.00", "44,000.000", "42,830.829", "43,366.608", "866.608"]
    assert row in cells(user.dialog(ReportDialog).table)
