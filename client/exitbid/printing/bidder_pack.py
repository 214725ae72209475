"""Fills the contingency pack from a bidder's position, in either format."""

from dataclasses import replace

from exitbid.bidding.bid_table import cell_text
from exitbid.bidding.position import AnyPosition, Position
from exitbid.bidding.presenter import UnitState
from exitbid.common.mode import Mode
from exitbid.common.text import counted
from exitbid.contingency.bid_status import STANDS, certainty_report, unit_and_bid_titles
from exitbid.formats.gb.bid_text import PRICE_HEADINGS
from exitbid.formats.gb.outlook import confirmed_outlook
from exitbid.printing.document import (
    Block,
    Document,
    Face,
    Heading,
    Paragraph,
    PrintColumn,
    PrintTable,
)
from exitbid.printing.pack import Pack, contingency_pack
from exitbid.printing.timetable import (
    gate_table,
    ladder_table,
    offline_caution,
    pause_cautions,
    rounds_table,
)
from exitbid_engine.amounts import megawatts
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import PriceField, effect_round
from exitbid_engine.gb.design2013.format import DESIGN_2013

EXAMPLE_BID = "CMU (spell its id), Exit Bid (say the price, then each digit)."
_EXAMPLE_OFFER = "Unit (spell its id), step 1 (its MW, price and terms), step 2, and so on."


def bidder_pack(
    position: AnyPosition, mode: Mode, current_at_ms: int | None, *, is_offline: bool = False
) -> Document:
    """`current_at_ms` is the time of the last contact with the server."""
    view, auction = position.view, position.auction
    clock = replace(view.clock, timetable=view.clock.timetable or auction.timetable)
    if position.presenter.rules is DESIGN_2013:
        times = rounds_table(clock) if auction.proposal.zones else ladder_table(auction, clock)
        example, bids = EXAMPLE_BID, _confirmed_offers(position)
    elif isinstance(auction, Auction):
        example, times, bids = EXAMPLE_BID, ladder_table(auction, clock), _confirmed(position)
    else:
        example, times, bids = _EXAMPLE_OFFER, gate_table(clock), _confirmed_offers(position)
    round_name = position.presenter.round_name(clock.round_number)
    cautions = [offline_caution(current_at_ms)] if is_offline else []
    cautions += pause_cautions(clock, round_name, is_offline=is_offline)
    return contingency_pack(
        Pack(
            mode=mode,
            company=view.group,
            auction=auction.name,
            person=view.person,
            support_phone=auction.support_phone,
            example_bid=example,
            timetable=times,
            current_at_ms=current_at_ms,
            bids=[*bids, *_not_confirmed(position)],
            bids_title=f"Confirmed {position.presenter.noun}s",
            call_log_titles=unit_and_bid_titles(position),
            cautions=cautions,
        )
    )


def _confirmed(position: Position) -> list[Block]:
    columns = (
        PrintColumn("CMU", 2, face=Face.BOLD),
        PrintColumn("Name", 2.6, face=Face.SMALL),
        PrintColumn("MW", 1.55, right=True),
        *(PrintColumn(title, 1.15, right=True) for title in PRICE_HEADINGS.values()),
        PrintColumn("If you do nothing", 2.4, face=Face.SMALL),
    )
    rows = [_row(position.unit_state(cmu.cmu_id)) for cmu in position.cmus]
    text = "Prices are per kW per year."
    if bound := len(confirmed_outlook(position.view).unprotected):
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


def _confirmed_offers(position: AnyPosition) -> list[Block]:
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


def _not_confirmed(position: AnyPosition) -> list[Block]:
    report = certainty_report(position)
    rows = [tuple(map(str, row)) for row in report.rows if row[0] != STANDS]
    columns = [PrintColumn(*each) for each in zip(report.header, (1.1, 1, 2, 2.2), strict=True)]
    return (
        [Heading("Not confirmed: do not count on these"), PrintTable(columns, rows)] if rows else []
    )
