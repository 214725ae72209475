"""The 2013 design's rounds and a bidder's history as tables, for the screen and for export."""

from collections.abc import Sequence

from exitbid.bidding.position import Position
from exitbid.common.london import date_time_text
from exitbid.common.report import ColumnKey, Report, Value, money
from exitbid.formats.design2013.bid_text import clock_name, rounded_text
from exitbid.formats.gb.reports import bids_report, history_report
from exitbid_engine.amounts import megawatts
from exitbid_engine.clock import Clock, Phase
from exitbid_engine.gb.announcements import Announcement
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import NO_BID, TERM
from exitbid_engine.gb.demand import demand_kw
from exitbid_engine.gb.design2013.parameters import options, outer_curves
from exitbid_engine.gb.design2013.places import stage_of
from exitbid_engine.gb.design2013.terms import chosen_term
from exitbid_host.protocol.messages import BidderView

_HEADER = ("Round", "Clock", "Cap £", "Floor £", "At the start", "Clears at or below")


def wanted_text(auction: Auction, announcement: Announcement) -> str:
    """What the round's clock can take at its floor: zones' limits, or the demand."""
    if running := stage_of(announcement).zones:
        limits = {zone.name: zone.limit_kw for zone in options(auction).zones}
        return ", ".join(megawatts(limits[name]).replace(".000 ", " ") for name in running)
    if options(auction).target_range_kw is None:
        return megawatts(announcement.demand_at_floor_kw)
    least_kw, most_kw = (
        demand_kw(each, announcement.round.floor_pence) for each in outer_curves(auction)
    )
    # Rounded outwards, so that the range still holds the truth.
    return f"{least_kw // 1000:,}–{-(-most_kw // 1000):,} MW"


def announced_text(auction: Auction, announcement: Announcement) -> tuple[str, str]:
    """What is announced at a round's start, and its figure. That is empty in a clock's first."""
    stage = stage_of(announcement)
    if stage.running:
        name, figures = "Over the limit", [news.excess_kw for news in stage.running]
    elif options(auction).target_range_kw:
        name, figures = "Supply", [stage.supply_kw]
    else:
        name, figures = "Excess", [announcement.excess_kw]
    return name, ", ".join(rounded_text(auction, kw) for kw in figures if kw is not None)


def rounds_report(auction: Auction, clock: Clock, announcements: Sequence[Announcement]) -> Report:
    """A round that is still to come has a time. Its clock and prices are not known yet."""
    timetable, rows = clock.timetable or auction.timetable, []
    count = len(announcements) if clock.phase is Phase.ENDED else max(len(timetable), 1)
    for number in range(1, count + 1):
        told: tuple[Value, ...] = (None,) * (len(_HEADER) - 1)
        if number <= len(announcements):
            told = _told(auction, announcements[number - 1])
        times: tuple[Value, ...] = (None, None)
        if timetable:
            window = timetable[number - 1]
            times = date_time_text(window.opens_ms), date_time_text(window.closes_ms)
        rows.append((number, *told, *times))
    return Report("Rounds", (*_HEADER, "Opens", "Closes"), rows)


def _told(auction: Auction, announcement: Announcement) -> tuple[Value, ...]:
    prices, (name, figure) = announcement.round, announced_text(auction, announcement)
    return (
        clock_name(announcement),
        money(prices.cap_pence),
        money(prices.floor_pence),
        f"{name}: {figure}" if figure else "Not announced",
        wanted_text(auction, announcement),
    )


def history_with_terms(view: BidderView) -> Report:
    report = history_report(view)
    if not options(view.auction).term_each_round:
        return report
    terms = {(r.number, c.cmu_id): c.bid.years for r in view.receipts for c in r.submission.changes}
    receipt, cmu = report.places[ColumnKey.RECEIPT], report.places[ColumnKey.CMU]
    replaced = report.places[ColumnKey.ONE_YEAR_PRICE]

    def with_term(row: tuple[Value, ...]) -> tuple[Value, ...]:
        years = terms[int(row[receipt] or 0), str(row[cmu])]
        return (*row[:replaced], years, *row[replaced + 1 :])

    header = (*report.header[:replaced], "Chosen term", *report.header[replaced + 1 :])
    return Report(
        report.title, header, list(map(with_term, report.rows)), {ColumnKey.RECEIPT: receipt}
    )


def bids_with_terms(position: Position) -> Report:
    report, auction = bids_report(position), position.auction
    if not options(auction).term_each_round:
        return report
    years = report.header.index("years")
    rows = [
        (
            *row[:years],
            chosen_term(auction, cmu, NO_BID),
            *row[years + 1 :],
            position.standing(cmu.cmu_id).bid.years,
        )
        for cmu, row in zip(position.cmus, report.rows, strict=True)
    ]
    return Report(report.title, (*report.header, TERM), rows)
