"""The contingency pack of a followed auction, which doubles as its checklist on paper."""

from dataclasses import replace

from exitbid.bidding.bid_table import cell_text
from exitbid.common.mode import Mode
from exitbid.following.calls import CALLER
from exitbid.following.follower import Follower
from exitbid.following.items import Item, State
from exitbid.following.record import IntendedBid
from exitbid.formats.gb.bid_text import PRICE_HEADINGS
from exitbid.formats.gb.presenter import GbPresenter
from exitbid.planning.plan import Plan
from exitbid.printing.document import BOX, Document, Face, Mark, Paragraph, PrintColumn, PrintTable
from exitbid.printing.pack import Pack, contingency_pack, ladder_table, pause_cautions
from exitbid_engine.clock import Clock, Phase
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import PriceField

_ABOUT = (
    "Prices are per kW per year. Only the official site knows what it holds. Print your "
    "verification codes from that site, and keep them with this pack."
)
_COLUMNS = (
    PrintColumn("CMU", 2, face=Face.BOLD),
    *(PrintColumn(title, 1.55, right=True) for title in PRICE_HEADINGS.values()),
    PrintColumn("Key in by", 1.4),
    PrintColumn("Checklist when printed", 2.8, face=Face.SMALL),
    PrintColumn("Entered", 1.3),
)


def following_pack(follower: Follower) -> Document:
    """Raises `Refusal` while a price needs correcting."""
    follower.snapshot()
    company, items = follower.record.company, follower.items()
    return _pack(company, follower.auction, follower.clock, items, follower.now_ms())


def pack_before_the_day(plan: Plan, now_ms: int) -> Document:
    """It needs no timetable: the rounds then say that their times are not set."""
    clock = Clock(Phase.RECESS, 1, plan.auction.timetable)
    items = [
        Item(plan.auction, clock, row.cmu, IntendedBid(row.bid), None, row.limits, row.given)
        for row in plan.checked()
    ]
    return _pack(plan.company, plan.auction, clock, items, now_ms)


def _pack(company: str, auction: Auction, clock: Clock, items: list[Item], now_ms: int) -> Document:
    items = sorted(items, key=lambda item: item.first_round or auction.round_count + 1)
    pack = contingency_pack(
        Pack(
            mode=Mode.FOLLOWING,
            company=company,
            auction=auction.name,
            auction_title=auction.title,
            person=CALLER,
            support_phone=auction.support_phone,
            example_bid=GbPresenter.example_call,
            timetable=ladder_table(auction, clock),
            current_at_ms=now_ms,
            bids=[Paragraph(_ABOUT), PrintTable(_COLUMNS, [_row(item) for item in items])],
            bids_title="Planned bids",
            cautions=pause_cautions(clock, f"round {clock.round_number}"),
        )
    )
    return replace(pack, auction=auction.title)


def _row(item: Item) -> tuple[str | Mark, ...]:
    prices = (cell_text(item.bid.price(field)) or "–" for field in PriceField)
    due = f"Round {item.first_round}" if item.first_round else "–"
    is_waiting = item.state in (State.DUE, State.NEXT, State.LATER)
    state = "Not ticked" if is_waiting else item.state.value.text
    return (item.cmu.cmu_id, *prices, due, state, "" if item.state is State.NO_BID else BOX)
