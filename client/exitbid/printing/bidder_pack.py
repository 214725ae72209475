"""Fills the contingency pack from a bidder's position, in either format."""

from exitbid.bidding.certainty import STANDS, certainty_report, unit_and_bid_titles
from exitbid.bidding.dialect import Facts
from exitbid.bidding.meaning import PRICE_HEADINGS, counted
from exitbid.bidding.outlook import confirmed_outlook
from exitbid.bidding.position import AnyPosition, Position
from exitbid.bidding.sheet import cell_text
from exitbid.london import date_time_text
from exitbid.mode import Mode
from exitbid.printing.document import Block, Column, Document, Face, Heading, Paragraph, Table
from exitbid.printing.pack import Pack, contingency_pack
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import PriceField, effect_round
from exitbid_engine.gb.proposal.format import PROPOSAL
from exitbid_engine.timetable import Timetable

EXAMPLE_BID = "CMU (spell its id), Exit Bid (say the price, then each digit)."
_EXAMPLE_OFFER = "Unit (spell its id), step 1 (its MW, price and terms), step 2, and so on."


def bidder_pack(position: AnyPosition, mode: Mode, current_at_ms: int | None) -> Document:
    view, auction = position.view, position.auction
    timetable = view.clock.timetable or auction.timetable
    if position.dialect.rules is PROPOSAL:
        is_zonal = bool(auction.proposal.zones)
        times = _round_times(timetable) if is_zonal else timetable_table(auction, timetable)
        example, bids = EXAMPLE_BID, _confirmed_offers(position)
    elif isinstance(auction, Auction):
        example, times, bids = (
            EXAMPLE_BID,
            timetable_table(auction, timetable),
            _confirmed(position),
        )
    else:
        example, times, bids = _EXAMPLE_OFFER, _gate(timetable), _confirmed_offers(position)
    return contingency_pack(
        Pack(
            *(mode, view.group, auction.name, view.person, auction.support_phone),
            *(example, times, current_at_ms, [*bids, *_not_confirmed(position)]),
            f"Confirmed {position.dialect.noun}s",
            unit_and_bid_titles(position),
        )
    )


def timetable_table(auction: Auction, timetable: Timetable) -> Table:
    times = [(date_time_text(each.opens_ms), date_time_text(each.closes_ms)) for each in timetable]
    rows = [
        (
            *(str(each.number), pounds(each.cap_pence), pounds(each.floor_pence + 1)),
            *(times[each.number - 1] if times else ("Not set yet", "Not set yet")),
        )
        for each in auction.rounds
    ]
    shares = {"Round": 0.6, "From": 1, "Down to": 1, "Opens": 2.2, "Closes": 2.2}
    return Table([Column(title, share, right=True) for title, share in shares.items()], rows)


def _confirmed(position: Position) -> list[Block]:
    columns = (
        Column("CMU", 2, face=Face.BOLD),
        Column("Name", 2.6, face=Face.SMALL),
        Column("MW", 1.55, right=True),
        *(Column(title, 1.15, right=True) for title in PRICE_HEADINGS.values()),
        Column("If you do nothing", 2.4, face=Face.SMALL),
    )
    rows = [_row(position.facts(cmu.cmu_id)) for cmu in position.cmus]
    text = "Prices are per kW per year."
    if bound := len(confirmed_outlook(position.view).unprotected):
        text += f" {counted(bound, 'CMU has', 'CMUs have')} no Exit Bid, and will stay in to £0."
    return [Paragraph(text), Table(columns, rows)]


def _row(facts: Facts) -> tuple[str, ...]:
    cmu, bid = facts.cmu, facts.standing.bid
    leaves = effect_round(facts.view.auction, bid, PriceField.EXIT)
    fate = f"{'Left' if facts.is_out else 'Leaves'} in round {leaves}" if leaves else "NO EXIT BID"
    prices = (cell_text(bid.price(field)) or "–" for field in PriceField)
    return (cmu.cmu_id, cmu.name, megawatts(cmu.capacity_kw, unit=False), *prices, fate)


def _round_times(timetable: Timetable) -> Table:
    """Where a round's prices depend on how the zones before it end."""
    rows = [
        (str(number), date_time_text(each.opens_ms), date_time_text(each.closes_ms))
        for number, each in enumerate(timetable, 1)
    ]
    columns = (Column("Round", 0.3), Column("Opens"), Column("Closes"))
    return Table(columns, rows or [("1", "Not set yet", "Not set yet")])


def _gate(timetable: Timetable) -> Table:
    rows = [(date_time_text(each.opens_ms), date_time_text(each.closes_ms)) for each in timetable]
    columns = (Column("The gate opens"), Column("The gate closes"))
    return Table(columns, rows or [("Not set yet", "Not set yet")])


def _confirmed_offers(position: AnyPosition) -> list[Block]:
    dialect = position.dialect
    unit_title = dialect.unit_noun[0].upper() + dialect.unit_noun[1:]
    columns = (
        Column(unit_title, 1, face=Face.BOLD),
        Column(dialect.noun.capitalize(), 4),
        Column("If you do nothing", 2, face=Face.SMALL),
    )
    rows = [
        (
            facts.cmu.cmu_id,
            "\n".join(dialect.lines(facts.cmu, facts.standing.bid)),
            "It has left" if facts.is_out else dialect.standing_words(facts).detail.text,
        )
        for facts in (position.facts(unit.cmu_id) for unit in position.cmus)
    ]
    return [Paragraph(f"Prices are {dialect.price_unit}."), Table(columns, rows)]


def _not_confirmed(position: AnyPosition) -> list[Block]:
    report = certainty_report(position)
    rows = [tuple(map(str, row)) for row in report.rows if row[0] != STANDS]
    columns = [Column(*each) for each in zip(report.header, (1.1, 1, 2, 2.2), strict=True)]
    return [Heading("Not confirmed: do not count on these"), Table(columns, rows)] if rows else []
