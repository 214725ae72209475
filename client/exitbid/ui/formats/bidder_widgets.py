"""The one place that chooses the parts of a bidder's screen which depend on the format."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from PySide6.QtGui import QAction

from exitbid.bidding.position import AnyPosition
from exitbid.common.mode import Mode
from exitbid.common.report import Report
from exitbid.formats.gb import reports
from exitbid.ui.auction.history import HistoryPage
from exitbid.ui.auction.pages import BidsPage, ClockFace, ResultsPage
from exitbid.ui.formats.gb.bids_tab import BidsTab
from exitbid.ui.formats.gb.clock import ClockCard
from exitbid.ui.formats.gb.results import ResultsTab
from exitbid.ui.shell import Shell
from exitbid_engine.gb.design2013.format import DESIGN_2013
from exitbid_engine.isem.auction import IsemAuction
from exitbid_host.protocol.formats import format_of
from exitbid_host.protocol.messages import AnyView


@dataclass(frozen=True, slots=True)
class BidderWidgets:
    clock: Callable[[], ClockFace]
    bids: Callable[[Shell, AnyPosition], BidsPage]
    results: Callable[[Shell, Mode, QAction], ResultsPage]
    """It is given the action that exports them."""
    debrief: Callable[[Any, frozenset[str]], Any]
    """From a rehearsal's whole state and the user's own ids: a tab with a layout of `notes`."""
    records: Mapping[str, HistoryPage]
    """For the History tab. The first is the bidder's own history."""
    bids_report: Callable[[AnyPosition], Report]
    results_report: Callable[[AnyView], Report]


def bidder_widgets_of(auction: object) -> BidderWidgets:
    if format_of(auction) is DESIGN_2013:
        from exitbid.ui.formats.design2013.widgets import PARTS

        return replace(_descending_clock(), **PARTS)
    return _sealed_bid() if isinstance(auction, IsemAuction) else _descending_clock()


def _descending_clock() -> BidderWidgets:
    def debrief(state: Any, my_ids: frozenset[str]) -> Any:
        from exitbid.ui.formats.gb.debrief import DebriefTab

        return DebriefTab(state, state.result, my_ids)

    records = {
        "My Exit Bids and Duration Bid Amendments": HistoryPage(
            lambda position: reports.history_report(position.view),
            "From the server’s receipts, the newest first.",
            "No bid has been confirmed yet. Draft one in the Bids tab, and send it.",
        ),
        "Round announcements": HistoryPage(
            lambda position: reports.rounds_report(position.view),
            "All that bidders are told of the market. Times are London’s.",
        ),
    }
    return BidderWidgets(
        *(ClockCard, BidsTab, ResultsTab, debrief, records),
        *(reports.bids_report, reports.results_report),
    )


def _sealed_bid() -> BidderWidgets:
    from exitbid.formats.isem.reports import history_report, offers_report, results_report
    from exitbid.ui.formats.isem.debrief import MarketDebrief
    from exitbid.ui.formats.isem.gate import GateCard
    from exitbid.ui.formats.isem.offers_tab import OffersTab
    from exitbid.ui.formats.isem.results import StepResults

    records = {
        "My offers": HistoryPage(
            lambda position: history_report(position.view),
            "From the server’s receipts, the newest first.",
            "No offer has been confirmed yet. Draft one in the Offers tab, and send it.",
        )
    }
    return BidderWidgets(
        *(GateCard, OffersTab, StepResults, MarketDebrief, records),
        *(lambda position: offers_report(position.view), results_report),
    )
