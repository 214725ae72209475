"""A table of CMUs and their prices, as the window shows and edits one."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from enum import Enum, auto
from typing import Generic, NamedTuple, Protocol

from exitbid.common.listeners import Listeners
from exitbid_engine.amounts import parse_price, price_text
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import NO_BID, Bid, PriceField
from exitbid_engine.gb.checks import check_bid
from exitbid_engine.gb.cmus import Cmu
from exitbid_engine.problems import Problem, Refusal
from exitbid_host.protocol.formats import B


class Tone(Enum):
    """What a piece of text means, which chooses its colour. The words always say it too."""

    PLAIN = auto()
    MUTED = auto()
    GOOD = auto()
    DRAFT = auto()
    WAITING = auto()
    BAD = auto()


class StyledText(NamedTuple):
    """A piece of text and its tone."""

    text: str
    tone: Tone = Tone.MUTED


@dataclass(frozen=True, slots=True)
class Cell:
    """One editable cell of the bid table: its text, its note, and why it is locked, if it is."""

    text: str = ""
    tone: Tone = Tone.PLAIN
    note: str = ""
    """Under an unconfirmed price: the one that still stands."""
    locked: str | None = None
    """Why nothing can be typed here."""


@dataclass(frozen=True, slots=True)
class BidRow:
    """One CMU's row of the bid table: its cells, and its state in words."""

    cmu: Cmu
    cells: Mapping[str, Cell]
    """By field: the three prices, and whatever else this table lets the user type."""
    state: StyledText
    detail: StyledText
    explanation: StyledText
    """Whole sentences, for the line under the table."""
    is_out: bool = False


class Edit(NamedTuple):
    """Text typed into one field of one CMU."""

    cmu_id: str
    field: str
    text: str
    """As typed. Empty is no price."""


class BidTable(Protocol):
    """CMUs and their prices, as the window edits them for an auction, a plan or the desk."""

    changed: Listeners[[Collection[str] | None]]
    """Told the CMUs whose rows changed, or None for all of them."""

    @property
    def auction(self) -> Auction: ...

    @property
    def cmus(self) -> tuple[Cmu, ...]: ...

    def row(self, cmu_id: str) -> BidRow: ...

    def preview(self, edit: Edit, *more: Edit) -> BidRow:
        """One CMU's row as it would be after edits that are still being typed or imported."""

    def edit(self, edits: Iterable[Edit]) -> None:
        """Applies them as one step of undo."""

    def undo(self) -> None: ...

    def redo(self) -> None: ...


@dataclass(frozen=True, slots=True)
class ParsedBid(Generic[B]):
    """What typed text says, and the engine's verdict on it."""

    bid: B
    errors: tuple[Problem, ...]
    warnings: tuple[Problem, ...]


def read_typed(
    auction: Auction,
    cmu: Cmu,
    texts: Mapping[PriceField, str],
    round_number: int = 1,
    standing: Bid = NO_BID,
) -> ParsedBid:
    """Fields that are not in `texts` keep their standing price."""
    bid, unreadable = standing, []
    for field, text in texts.items():
        try:
            bid = bid.with_price(field, typed_price(text))
        except Refusal as refusal:
            unreadable.append(replace(refusal.problems[0], cmu_id=cmu.cmu_id, field=field.value))
    verdict = check_bid(auction, cmu, bid, round_number, standing)
    return ParsedBid(bid, (*unreadable, *verdict.errors), () if unreadable else verdict.warnings)


def typed_price(text: str) -> int | None:
    return parse_price(text) if text.strip() else None


def cell_text(price_pence: int | None) -> str:
    return "" if price_pence is None else price_text(price_pence)


def term_text(years: int | None) -> str:
    return "" if years is None else str(years)


def tidy(text: str) -> str:
    """A price as it was understood, `4,5` as `4.50`. Anything else stays as it was typed."""
    try:
        return cell_text(typed_price(text))
    except Refusal:
        return text


def edits_for(cmu_id: str, bid: Bid, fields: Iterable[PriceField] = PriceField) -> list[Edit]:
    return [Edit(cmu_id, field, cell_text(bid.price(field))) for field in fields]
