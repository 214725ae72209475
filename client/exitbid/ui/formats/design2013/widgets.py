"""The widgets of the 2013 design, as one bundle: Great Britain's, but for where it differs."""

from dataclasses import replace
from functools import partial

from exitbid.bidding.position import Position
from exitbid.common.report import Report
from exitbid.formats.design2013.clearing_text import zone_fate
from exitbid.formats.design2013.reports import rounds_report
from exitbid.ui.auction.history import HistoryPage, receipts_page
from exitbid.ui.formats.bundle import DeskWidgets, FormatWidgets, OverviewTable, ResultSummary
from exitbid.ui.formats.design2013.bids_tab import Design2013BidsTab, design2013_columns
from exitbid.ui.formats.design2013.clock import Design2013Clock
from exitbid.ui.formats.design2013.results import Design2013Results, debrief
from exitbid.ui.formats.gb import desk
from exitbid.ui.formats.gb import widgets as gb
from exitbid_host.protocol.desk_messages import Overview


def _rounds(position: Position) -> Report:
    return rounds_report(position.auction, position.view.clock, position.view.announcements)


def _desk_rounds(overview: Overview) -> Report:
    public = overview.public
    return rounds_report(public.auction, public.clock, public.announcements)


def _result_summary(overview: Overview, standing: str) -> ResultSummary:
    plain, clearing = desk.result_summary(overview, standing), overview.clearing
    zones = (
        [zone_fate(overview.public.auction, zone, clearing) for zone in clearing.zones]
        if clearing
        else []
    )
    return plain._replace(summary=" ".join([plain.summary, *zones]))


WIDGETS = FormatWidgets(
    bidder=replace(
        gb.WIDGETS.bidder,
        clock=Design2013Clock,
        bids=Design2013BidsTab,
        results=Design2013Results,
        debrief=debrief,
        records={
            "My bids": receipts_page(
                "No bid has been confirmed yet. Draft one in the Bids tab, and send it."
            ),
            "Round announcements": HistoryPage(
                _rounds, "All that bidders are told. Times are London’s."
            ),
        },
        has_plan_tab=False,
    ),
    desk=DeskWidgets(
        clock=Design2013Clock,
        table=OverviewTable("Rounds", desk.ABOUT_ROUNDS, _desk_rounds),
        result_summary=_result_summary,
        bid_entry=partial(desk.GbEntry, columns=design2013_columns),
    ),
)
