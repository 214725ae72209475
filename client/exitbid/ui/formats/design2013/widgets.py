"""The proposal's parts of a bidder's screen, by the names that `ui.auction.parts` gives them."""

from typing import Any

from exitbid.bidding.position import AnyPosition
from exitbid.common.report import Report
from exitbid.formats.design2013.reports import bids_with_terms, history_with_terms, rounds_report
from exitbid.ui.auction.history import HistoryPage
from exitbid.ui.formats.design2013.bids_tab import Design2013BidsTab
from exitbid.ui.formats.design2013.clock import Design2013Clock
from exitbid.ui.formats.design2013.results import Design2013Results, debrief


def _rounds(position: AnyPosition) -> Report:
    return rounds_report(position.auction, position.view.clock, position.view.announcements)


PARTS: dict[str, Any] = {
    "clock": Design2013Clock,
    "bids": Design2013BidsTab,
    "results": Design2013Results,
    "debrief": debrief,
    "bids_report": bids_with_terms,
    "records": {
        "My bids": HistoryPage(
            lambda position: history_with_terms(position.view),
            "From the server’s receipts, the newest first.",
            "No bid has been confirmed yet. Draft one in the Bids tab, and send it.",
        ),
        "Round announcements": HistoryPage(
            _rounds, "All that bidders are told. Times are London’s."
        ),
    },
}
