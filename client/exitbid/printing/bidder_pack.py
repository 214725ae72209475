"""Fills the contingency pack from a bidder's position, in either format."""

from dataclasses import replace

from exitbid.bidding.bid_table import cell_text
from exitbid.bidding.position import Position
from exitbid.bidding.presenter import UnitState
from exitbid.common.mode import Mode
from exitbid.common.text import counted
from exitbid.contingency.bid_status import STANDS, certainty_report, unit_and_bid_titles
from exitbid.formats.gb.bid_text import PRICE_HEADINGS
from exitbid.formats.registry import gb_presenter_of, presenter_of
from exitbid.printing.document import (
    Block,
    Document,
    Face,
    Heading,
    Paragraph,
    PrintColumn,
    PrintTable,
)
from exitbid.printing.pack import (
    Pack,
    contingency_pack,
    gate_table,
    ladder_table,
    offline_caution,
    pause_cautions,
    rounds_table,
)
from exitbid_engine.amounts import megawatts
from exitbid_engine.gb.bids import PriceField, effect_round


def bidder_pack(
    position: Position, mode: Mode, current_at_ms: int | None, *, is_offline: bool = False
) -> Document:
    """`current_at_ms` is the time of the last contact with the server."""
    view, auction = position.view, position.auction
    clock = replace(view.clock, timetable=view.clock.timetable or auction.timetable)
    presenter = presenter_of(auction)
    if presenter.has_ladder(auction):
        times = ladder_table(auction, clock)
    else:
        times = rounds_table(clock) if presenter.has_rounds else gate_table(clock)
    bids = (
        _confirmed_in_columns(position)
        if presenter.has_price_columns
        else _confirmed_in_words(position)
    )
    round_name = position.presenter.round_name(clock.round_number)
    cautions = [offline_caution(current_at_ms)] if is_offline else []
    if mode is Mode.SHARED_REHEARSAL or (mode is Mode.REHEARSAL and not auction.timetable):
        cautions.append("These dates are the rehearsal’s own, and not those of any real auction.")
    cautions += pause_cautions(clock, round_name, is_offline=is_offline)
    return contingency_pack(
        Pack(
            mode=mode,
            company=view.group,
            auction=auction.name,
            auction_title=auction.title,
            person=view.person,
            support_phone=auction.support_phone,
            example_bid=presenter.example_call,
            timetable=times,
            current_at_ms=current_at_ms,
            bids=[*bids, *_not_confirmed(position)],
            bids_title=f"Confirmed {position.presenter.noun}s",
            call_log_titles=unit_and_bid_titles(position),
            cautions=cautions,
        )
    )


def _confirmed_in_columns(position: Position) -> list[Block]:
    columns = (
        PrintColumn("CMU", 2, face=Face.BOLD),
        PrintColumn("Name", 2.2, face=Face.SMALL),
        PrintColumn("MW", 1.55, right=True),
        *(PrintColumn(title, 1.5, right=True) for title in PRICE_HEADINGS.values()),
        PrintColumn("If you do nothing", 2.4, face=Face.SMALL),
    )
    rows = [_row(position.unit_state(cmu.cmu_id)) for cmu in position.cmus]
    text = "Prices are per kW per year."
    if bound := len(
        gb_presenter_of(position.view.auction).confirmed_outlook(position.view).unprotected
    ):
        text += f" {counted(bound, 'CMU has', 'CMUs have')} no Exit Bid, and will stay in to £0."
    return [Paragraph(text), PrintTable(columns, rows)]


def _row(unit_state: UnitState) -> tuple[str, ...]:
    cmu, bid = unit_state.cmu, unit_state.standing.bid
    leaves = effect_round(unit_state.view.auction, bid, PriceField.EXIT)
    fate = (
        f"{'Left' if unit_state.is_out else 'Leaves'} in round {leaves}"
        if leaves
        else "NO EXIT BID"
    )
    prices = (cell_text(bid.price(field)) or "–" for field in PriceField)
    return (cmu.cmu_id, cmu.name, megawatts(cmu.capacity_kw, unit=False), *prices, fate)


def _confirmed_in_words(position: Position) -> list[Block]:
    presenter = position.presenter
    unit_title = presenter.unit_noun[0].upper() + presenter.unit_noun[1:]
    columns = (
        PrintColumn(unit_title, 1, face=Face.BOLD),
        PrintColumn(presenter.noun.capitalize(), 4),
        PrintColumn("If you do nothing", 2, face=Face.SMALL),
    )
    rows = [
        (
            unit_state.cmu.cmu_id,
            "\n".join(presenter.lines(unit_state.cmu, unit_state.standing.bid)),
            "It has left"
            if unit_state.is_out
            else presenter.standing_words(unit_state).detail.text,
        )
        for unit_state in (position.unit_state(unit.cmu_id) for unit in position.cmus)
    ]
    return [Paragraph(f"Prices are {presenter.price_unit}."), PrintTable(columns, rows)]


def _not_confirmed(position: Position) -> list[Block]:
    report = certainty_report(position)
    rows = [tuple(map(str, row)) for row in report.rows if row[0] != STANDS]
    columns = [PrintColumn(*each) for each in zip(report.header, (1, 1, 2.2, 3), strict=True)]
    return (
        [Heading("Not confirmed: do not count on these"), PrintTable(columns, rows)] if rows else []
    )
