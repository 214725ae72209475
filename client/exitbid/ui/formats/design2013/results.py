"""The Results and Debrief tabs of the 2013 design."""

from PySide6.QtGui import QAction

from exitbid.common.mode import Mode
from exitbid.formats.design2013.clearing_text import design2013_story, zone_fate
from exitbid.ui.formats.gb.debrief import DebriefTab
from exitbid.ui.formats.gb.results import ResultsTab
from exitbid.ui.kit.widgets import label, set_or_hide
from exitbid.ui.shell import Shell
from exitbid_engine.amounts import megawatts
from exitbid_engine.gb.design2013.parameters import options
from exitbid_engine.gb.design2013.state import Design2013State
from exitbid_engine.gb.design2013_options import LABEL
from exitbid_engine.gb.results import Clearing
from exitbid_engine.gb.state import AuctionState
from exitbid_host.protocol.messages import BidderView


class Design2013Results(ResultsTab):
    """The Results tab under the 2013 design, which also says how the prices were set."""

    def __init__(self, shell: Shell, mode: Mode, export: QAction) -> None:
        super().__init__(shell, mode, export)
        # That window works on today's agreements, at one price.
        self.agreements.setVisible(False)
        self.summary = label(wrap=True)
        self.parts.insertWidget(1, self.summary)

    def show_result(self, view: BidderView) -> None:
        super().show_result(view)
        said, result = [f"{LABEL}."], view.result
        if result and not result.is_void:
            if result.clearing:
                said += summary(view, result.clearing)
                self._name_the_price(result.clearing)
            elif result.reason:
                self.price.set("The auction", "Postponed", "for too little supply", "bad")
                said.append(result.reason)
        set_or_hide(self.summary, " ".join(said))

    def _name_the_price(self, clearing: Clearing) -> None:
        if clearing.zones:
            self.price.set("Main clearing price", self.price.figure.text(), self.price.note.text())


def summary(view: BidderView, clearing: Clearing) -> list[str]:
    said = [zone_fate(view.auction, zone, clearing) for zone in clearing.zones]
    if options(view.auction).cheapest_loser_sets_price:
        said.append("The lowest Exit Bid among the losers sets the price, if any unit lost.")
    if clearing.target_kw is not None:
        said.append(f"The target, withheld until now, was {megawatts(clearing.target_kw)}.")
    return said


def debrief(state: Design2013State, my_ids: frozenset[str]) -> DebriefTab:
    """The charts show the main auction, with each zone as its own clock left it."""
    assert state.result is not None
    field = state.entrants()
    cmus = {cmu.cmu_id: cmu for cmu in field.cmus}
    main = AuctionState(state.auction, cmus, state.lottery_seed, bids=field.bids)
    tab = DebriefTab(main, state.result, my_ids)
    tab.story.setText("\n\n".join(design2013_story(state.auction, state.result)))
    return tab
