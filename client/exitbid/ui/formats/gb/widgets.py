"""The widgets of Great Britain's descending clock, as one bundle."""

from collections.abc import Sequence
from contextlib import suppress

from exitbid.files.cmus import read_cmus
from exitbid.files.errors import FileError
from exitbid.files.sources import Source
from exitbid.formats.gb import reports
from exitbid.ui.auction.history import HistoryPage, receipts_page
from exitbid.ui.auction.pages import BidderWidgets
from exitbid.ui.formats.bundle import DeskWidgets, FormatWidgets, OverviewTable
from exitbid.ui.formats.gb import desk
from exitbid.ui.formats.gb.bids_tab import BidsTab
from exitbid.ui.formats.gb.clock import ClockCard
from exitbid.ui.formats.gb.debrief import debrief
from exitbid.ui.formats.gb.results import ResultsTab
from exitbid_engine.gb.cmus import Cmu
from exitbid_host.protocol.messages import AnyView


def read_own_cmus(source: Source, view: AnyView) -> Sequence[Cmu]:
    """The group's CMUs if the file names the group, and otherwise all that it holds."""
    table = read_cmus(source)
    with suppress(FileError):
        return table.of_company(view.group)
    return table.cmus


WIDGETS = FormatWidgets(
    bidder=BidderWidgets(
        clock=ClockCard,
        bids=BidsTab,
        results=ResultsTab,
        debrief=debrief,
        records={
            "My Exit Bids and Duration Bid Amendments": receipts_page(
                "No bid has been confirmed yet. Draft one in the Bids tab, and send it."
            ),
            "Round announcements": HistoryPage(
                lambda position: reports.rounds_report(position.view),
                "All that bidders are told of the market. Times are London’s.",
            ),
        },
        read_units=read_own_cmus,
        has_plan_tab=True,
    ),
    desk=DeskWidgets(
        clock=ClockCard,
        table=OverviewTable("Rounds", desk.ABOUT_ROUNDS, desk.rounds_report),
        result_summary=desk.result_summary,
        bid_entry=desk.GbEntry,
    ),
)
