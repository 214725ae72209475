"""The proposal's parts of a bidder's screen, by the names that `ui.auction.parts` gives them."""

from typing import Any

from exitbid.bidding.position import AnyPosition
from exitbid.common.report import Report
from exitbid.formats.design2013.reports import bids_with_terms, history_with_terms, rounds_report
from exitbid.ui.auction.history import Record
from exitbid.ui.formats.design2013.bids_tab import ProposalBids
from exitbid.ui.formats.design2013.clock import ProposalClock
from exitbid.ui.formats.design2013.results import ProposalResults, debrief


def _rounds(position: AnyPosition) -> Report:
    return rounds_report(position.auction, position.view.clock, position.view.announcements)


PARTS: dict[str, Any] = {
    "clock": ProposalClock,
    "bids": ProposalBids,
    "results": ProposalResults,
    "debrief": debrief,
    "bids_report": bids_with_terms,
    "records": {
        "My bids": Record(
            lambda position: history_with_terms(position.view),
            "From the server’s receipts, the newest first.",
            "No bid has been confirmed yet. Draft one in the Bids tab, and send it.",
        ),
        "Round announcements": Record(_rounds, "All that bidders are told. Times are London’s."),
    },
}
