"""A bidder's bids, history and results as tables, for the screen and for export."""

from collections.abc import Iterable
from decimal import Decimal

from exitbid.bidding.position import Position
from exitbid.common.london import date_time_text
from exitbid.common.report import ColumnKey, Report, Value, money, mw
from exitbid.formats.gb.bid_text import (
    KIND_NAMES,
    PRICE_HEADINGS,
    excess_text,
    prices_text,
    status_text,
)
from exitbid.formats.gb.outcomes import CmuOutcome
from exitbid.formats.reports import how_text
from exitbid_engine.gb.bids import NO_BID, Bid, PriceField
from exitbid_engine.gb.cmus import opening_term
from exitbid_host.protocol.messages import BidderView


def prices(bid: Bid) -> tuple[Decimal | None, ...]:
    return tuple(money(bid.price(field)) for field in PriceField)


def bids_report(position: Position) -> Report:
    """The price columns hold confirmed bids alone, so the file can be imported again."""
    rows: list[tuple[Value, ...]] = []
    for cmu in position.cmus:
        unit_state = position.unit_state(cmu.cmu_id)
        typed = unit_state.draft.texts.items() if unit_state.draft else ()
        unsent = "; ".join(f"{field}: {text or 'none'}" for field, text in typed)
        rows.append(
            (
                cmu.cmu_id,
                cmu.name,
                KIND_NAMES[cmu.kind],
                status_text(cmu),
                mw(cmu.capacity_kw),
                opening_term(position.auction, cmu),
                *prices(unit_state.standing.bid),
                position.row(cmu.cmu_id).state.text,
                unsent or (prices_text(unit_state.unconfirmed) if unit_state.unconfirmed else ""),
            )
        )
    about = ("cmu_id", "name", "kind", "status", "capacity_mw", "years")
    return Report("My bids", (*about, *map(str, PriceField), "state", "not_confirmed"), rows)


def history_report(view: BidderView) -> Report:
    """Every accepted change, the newest first, taken from the receipts."""
    rows: list[tuple[Value, ...]] = []
    earlier: dict[str, Bid] = {}
    for receipt in view.receipts:
        when = date_time_text(receipt.accepted_at_ms)
        for change in reversed(receipt.submission.changes):
            rows.append(
                (
                    receipt.number,
                    when,
                    receipt.submission.round_number,
                    change.cmu_id,
                    *prices(change.bid),
                    prices_text(earlier.get(change.cmu_id, NO_BID)),
                    receipt.person,
                    how_text(receipt),
                    change.acknowledgement,
                )
            )
            earlier[change.cmu_id] = change.bid
    header = (
        "Receipt",
        "London time",
        "Round",
        "CMU",
        *PRICE_HEADINGS.values(),
        "Replaced",
        "By",
        "How",
        "Note",
    )
    one_year = 4 + list(PRICE_HEADINGS).index(PriceField.ONE_YEAR)
    places = {ColumnKey.RECEIPT: 0, ColumnKey.CMU: 3, ColumnKey.ONE_YEAR_PRICE: one_year}
    return Report("History", header, rows[::-1], places)


def rounds_report(view: BidderView) -> Report:
    rows: list[tuple[Value, ...]] = []
    for announcement in reversed(view.announcements):
        announced, timetable = announcement.round, view.clock.timetable
        window = timetable[announced.number - 1] if timetable else None
        rows.append(
            (
                announced.number,
                money(announced.cap_pence),
                money(announced.floor_pence),
                excess_text(view.auction, announcement) or "Not announced",
                mw(announcement.demand_at_floor_kw),
                date_time_text(window.opens_ms) if window else None,
                date_time_text(window.closes_ms) if window else None,
            )
        )
    header = ("Round", "Cap £", "Floor £", "Excess at the start", "Demand at the floor MW")
    return Report("Rounds", (*header, "Opens", "Closes"), rows)


def results_report(view: BidderView, outcomes: Iterable[CmuOutcome]) -> Report:
    clearing = view.result.clearing if view.result else None
    rows: list[tuple[Value, ...]] = []
    for outcome in outcomes:
        terms: tuple[Value, ...] = ("No agreement", None, None, None, None)
        if outcome.award and clearing:
            terms = (
                "Agreement",
                mw(outcome.award.capacity_kw),
                outcome.award.years,
                money(outcome.award.paid_pence(clearing.price_pence)),
                money(outcome.annual_pence),
            )
        rows.append((outcome.cmu.cmu_id, *terms, outcome.why))
    header = ("CMU", "Result", "MW", "Years", "Price £/kW", "£ a year", "Why")
    return Report("Results", header, rows)
