"""Says in words what the engine will do with a bid."""

from typing import NamedTuple, assert_never

from exitbid.common.text import counted
from exitbid_engine.amounts import megawatts, pounds
from exitbid_engine.gb.announcements import Announcement
from exitbid_engine.gb.auction import Amendments, Auction
from exitbid_engine.gb.bids import PRICE_FIELDS, Bid, PriceField, effect_round
from exitbid_engine.gb.cmus import Cmu, Kind, PreRefurbStatus

PRICE_HEADINGS = {field: PRICE_FIELDS[field].heading for field in PriceField}

KIND_NAMES = {
    Kind.EXISTING: "existing",
    Kind.NEW_BUILD: "new build",
    Kind.REFURBISHING: "refurbishing",
    Kind.DSR: "DSR",
    Kind.INTERCONNECTOR: "interconnector",
}

_PRE_REFURB_NAMES = {
    PreRefurbStatus.TAKER: "Maker / Taker",
    PreRefurbStatus.MAKER: "Maker / Maker",
    PreRefurbStatus.OPT_OUT: "Maker / opted out",
}

NO_EXIT_SENTENCE = "With no Exit Bid it stays in at any price, down to £0."
_KW_IN_GW = 1_000_000


class Effect(NamedTuple):
    """What one of a bid's prices will do, and in which round."""

    field: PriceField
    round_number: int
    brief: str
    sentence: str


def effects(auction: Auction, cmu: Cmu, bid: Bid, open_round: int | None = None) -> list[Effect]:
    """Each price that can take effect, the earliest first."""
    found = []
    for field in PriceField:
        number = effect_round(auction, bid, field)
        if number is not None:
            when = "THIS round" if number == open_round else f"round {number}"
            found.append(effect(auction, cmu, bid, field, number, when))
    return sorted(found, key=lambda effect: effect.round_number)


def effect(
    auction: Auction, cmu: Cmu, bid: Bid, field: PriceField, round_number: int, when: str
) -> Effect:
    if field is PriceField.ONE_YEAR and auction.amendments is Amendments.AFTER_ROUND:
        sentence = f"Its term is 1 year if it is still in, and the auction goes on, after {when}."
        return Effect(field, round_number, f"1 year after {when}", sentence)
    return Effect(field, round_number, *_words(cmu, field, pounds(bid.price(field) or 0), when))


def sentences(auction: Auction, cmu: Cmu, bid: Bid, open_round: int | None = None) -> list[str]:
    return sentences_of(bid, effects(auction, cmu, bid, open_round))


def sentences_of(bid: Bid, found: list[Effect]) -> list[str]:
    said = [each.sentence for each in found]
    return said if bid.exit_pence else [*said, NO_EXIT_SENTENCE]


def _words(cmu: Cmu, field: PriceField, price: str, when: str) -> tuple[str, str]:
    if field is PriceField.EXIT:
        return f"Leaves in {when}", f"It leaves below {price}, in {when}."
    if field is PriceField.ONE_YEAR:
        return f"1 year from {when}", f"At {price} and below its term is 1 year, from {when}."
    if field is not PriceField.PRE_REFURB:
        assert_never(field)
    capacity = megawatts(cmu.pre_refurb_kw or 0)
    return (
        f"{capacity}, 1 year from {when}",
        f"Below {price} it offers {capacity}, not refurbished, for 1 year, from {when}.",
    )


def takes_effect_now(auction: Auction, old: Bid, new: Bid, round_number: int) -> bool:
    """Whether this round would end differently. Withdrawing an exit binds the CMU."""

    def due(bid: Bid) -> set[tuple[PriceField, int | None]]:
        rounds = ((field, effect_round(auction, bid, field)) for field in PriceField)
        return {(f, bid.price(f)) for f, number in rounds if number and number <= round_number}

    return due(new) != due(old)


def prices_text(bid: Bid) -> str:
    """`exit £35.00, 1 year at £41.00`, or `no bid`."""
    return ", ".join(price_lines(bid))


def price_lines(bid: Bid) -> list[str]:
    prices = ((PRICE_FIELDS[field].before_price, bid.price(field)) for field in PriceField)
    lines = [f"{label} {pounds(price)}" for label, price in prices if price is not None]
    if bid.years is not None:
        lines.append(f"term {counted(bid.years, 'year')}")
    return lines or ["no bid"]


def status_text(cmu: Cmu) -> str:
    if cmu.pre_refurb_status:
        return _PRE_REFURB_NAMES[cmu.pre_refurb_status]
    return "Price Maker" if cmu.price_maker else "Price Taker"


def description(cmu: Cmu) -> str:
    return " · ".join(filter(None, (cmu.name or cmu.technology, KIND_NAMES[cmu.kind])))


def round_capacity_text(capacity_kw: int) -> str:
    """`2 GW` or `250 MW`, for figures that are already rounded."""
    if capacity_kw % _KW_IN_GW == 0:
        return f"{capacity_kw // _KW_IN_GW} GW"
    return megawatts(capacity_kw).replace(".000 ", " ")


def excess_text(auction: Auction, announcement: Announcement) -> str | None:
    if announcement.excess_kw is None:
        return None
    if announcement.excess_kw == 0:
        return f"Below {round_capacity_text(auction.excess_rounding_kw)}"
    return round_capacity_text(announcement.excess_kw)
