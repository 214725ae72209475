"""A plan beside a running auction: where they differ, the what-if and the simulation."""

from collections.abc import Callable, Collection
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabWidget, QWidget

from exitbid.bidding.local_state import PlanSnapshot
from exitbid.bidding.presenter import is_over
from exitbid.common.report import Value
from exitbid.common.text import counted
from exitbid.planning.comparison import (
    CONFIRMED_BID,
    NOT_PLACED,
    as_confirmed,
    as_still_possible,
    departures,
    planned_edits,
)
from exitbid.planning.plan import Plan, Rivals
from exitbid.ui.auction.screen import AuctionScreen
from exitbid.ui.importing.changes import ChangesDialog
from exitbid.ui.importing.price_changes import DRAFTS, price_changes, usable
from exitbid.ui.kit import dialogs
from exitbid.ui.kit.screen import is_alive
from exitbid.ui.kit.widgets import (
    button,
    card,
    choice,
    column,
    empty_state,
    label,
    panel,
    row,
    set_or_hide,
)
from exitbid.ui.plans.choose import choose_plan
from exitbid.ui.plans.simulation import SimulationView
from exitbid.ui.plans.what_if import WhatIfView
from exitbid.ui.tables import ReportTable

_OF_BIDS = (CONFIRMED_BID, NOT_PLACED)
_NO_PLAN = (
    "Choose one to load it as drafts, to be held to its limits, and to see where your confirmed "
    "bids differ from it. What if and Simulation work without one."
)


class PlanInAuction(QWidget):
    """The contents of an auction's Plan tab: the differences, the what-if and the simulation."""

    def __init__(self, screen: AuctionScreen, follow: Callable[[Plan], object]) -> None:
        super().__init__()
        self._screen, self._position, self._follow = screen, screen.position, follow
        shell, auction = screen.shell, screen.position.auction
        self._shown: object = None
        self.summary, self.differences = label(wrap=True), ReportTable("Differences from the plan")
        self.summary.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.differences.source.tone_of = _tone
        self.what_if = WhatIfView(shell, auction, screen.position.view.group)
        self.what_if.set_price(auction.round(screen.position.view.clock.round_number).floor_pence)
        self.simulation = SimulationView(
            shell, auction, screen.position.cmus, Rivals(), is_short=True
        )
        sources = (("Try my confirmed bids", False), ("Try the plan, where still possible", True))
        self.source = choice("Which bids to try", sources)
        self.source.setMinimumContentsLength(26)
        self._choose = button("Choose a plan…", lambda: choose_plan(shell, self._take))
        self._load = button("Load as drafts…", self._load_drafts)
        self._drop = button("Put the plan aside", lambda: self._position.follow(None))
        self.tabs = QTabWidget()
        self.tabs.tabBar().setAccessibleName("Parts of the Plan tab")
        self._no_plan = empty_state("No plan is chosen", _NO_PLAN)
        self._compared = card(self.summary, self.differences)
        self.tabs.addTab(panel(column(self._no_plan, self._compared)), "Differences")
        self.tabs.addTab(self.what_if, "What if")
        self.tabs.addTab(self.simulation, "Simulation")
        tools = row(self.source, self._drop, self._load, self._choose, gap=8)
        tools.setContentsMargins(0, 0, 0, 4)
        self.tabs.setCornerWidget(panel(tools))
        self.setLayout(column(self.tabs))
        self.setFocusProxy(self._choose)
        self.source.currentIndexChanged.connect(self._refresh)
        self.tabs.currentChanged.connect(self._refresh)
        self._position.changed.add(self._position_changed)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def _position_changed(self, _: Collection[str] | None) -> None:
        if is_alive(self._screen) and self.isVisible():
            self._refresh()

    def _refresh(self) -> None:
        position, snapshot = self._position, self._position.plan
        self.source.setVisible(snapshot is not None and self.tabs.currentIndex() > 0)
        self._drop.setVisible(snapshot is not None)
        self._load.setVisible(snapshot is not None)
        self._load.setEnabled(not is_over(position.view))
        shown = (
            position.view.bids,
            position.view.announcements,
            snapshot,
            self.source.currentData(),
        )
        if shown == self._shown:
            return
        self._shown = shown
        self._show_differences(snapshot)
        tries_plan = snapshot and self.source.currentData()
        tried = (
            as_still_possible(snapshot, position)
            if snapshot and tries_plan
            else as_confirmed(position)
        )
        self.what_if.set_ceiling(position.view.announcements[-1].round.cap_pence)
        self.what_if.show_bids(lambda: tried)
        self.simulation.show_bids(lambda: tried, position.view.announcements)

    def _show_differences(self, snapshot: PlanSnapshot | None) -> None:
        report = departures(snapshot, self._position) if snapshot else None
        self.differences.setVisible(bool(report and report.rows))
        self._no_plan.setVisible(snapshot is None)
        self._compared.setVisible(snapshot is not None)
        if not (snapshot and report):
            return
        self.differences.show_report(report)
        bids, unplaced = (sum(each[1] == what for each in report.rows) for what in _OF_BIDS)
        listed = len({each[0] for each in report.rows if each[1] not in _OF_BIDS})
        parts = (
            (listed, f"The auctioneer’s list disagrees with it on {counted(listed, 'CMU')}."),
            (bids, f"{counted(bids, 'confirmed bid differs', 'confirmed bids differ')} from it."),
            (unplaced, f"{counted(unplaced, 'planned bid is', 'planned bids are')} not placed."),
        )
        said = (
            " ".join(text for count, text in parts if count) or "Every confirmed bid is as planned."
        )
        tone = "bad" if listed else "draft" if bids or unplaced else "good"
        set_or_hide(self.summary, f"The plan is “{snapshot.name}”. {said}", tone)

    def _take(self, plan: Plan) -> None:
        def use() -> None:
            self._follow(plan)
            self.tabs.setCurrentIndex(0)
            if not is_over(self._position.view):
                self._load_drafts()

        here = self._position.auction.name
        if plan.auction.name == here:
            use()
        else:
            text = f"“{plan.name}” was made for {plan.auction.name}, and this is {here}."
            dialogs.ask(self, "That plan is for another auction", text, "Use it anyway", use)

    def _load_drafts(self) -> None:
        if snapshot := self._position.plan:
            position, edits = self._position, planned_edits(snapshot, self._position)
            preview = ChangesDialog(
                self._screen.shell,
                self,
                f"Changes from the plan “{snapshot.name}”",
                describe=lambda: price_changes(position, edits, "From the plan", DRAFTS),
                apply=lambda: position.edit(usable(position, edits)),
                watched=position.changed,
            )
            preview.accepted.connect(partial(self._screen.tabs.setCurrentWidget, self._screen.bids))
            preview.open()


def _tone(values: tuple[Value, ...], column: int) -> str | None:
    if column != 1:
        return None
    return "draft" if values[1] in _OF_BIDS else "bad"
