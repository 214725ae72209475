"""The columns of the table of CMUs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from exitbid.bidding.bid_table import BidRow, StyledText, Tone, typed_price
from exitbid.formats.gb.bid_text import PRICE_HEADINGS, description, status_text
from exitbid_engine.amounts import megawatts
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import PriceField
from exitbid_engine.gb.cmus import opening_term
from exitbid_engine.problems import Refusal


@dataclass(frozen=True, slots=True)
class Column:
    """One column of the bid table: its heading, what it shows and how it sorts."""

    heading: str
    sample: str
    """Text as wide as the column should be."""
    lines: Callable[[BidRow], tuple[StyledText, ...]]
    sort_key: Callable[[BidRow], Any]
    is_figure: bool = False
    is_bold: bool = False
    is_fixed: bool = False
    """It shows something of the CMU, which no price changes."""
    field: str | None = None
    """Set if the user types here."""
    states: tuple[str, ...] = ()
    """The longest first lines, which the column is wide enough for with their marks."""
    meaning: str = ""
    """The heading's tooltip."""


_MEANINGS: dict[str, str] = {
    PriceField.EXIT: "The lowest price at which the CMU stays in, in pounds per kW per year.",
    PriceField.ONE_YEAR: "For a CMU with a longer term: at this price or less, take one year.",
    PriceField.PRE_REFURB: "For a refurbishing CMU: below this price, offer the plant as it is.",
}


def _plain(text: str) -> StyledText:
    return StyledText(text, Tone.PLAIN)


def typed_column(heading: str, field: str, sample: str = "30.00 or this stands") -> Column:
    def lines(row: BidRow) -> tuple[StyledText, ...]:
        cell = row.cells[field]
        return (_plain(cell.text), StyledText(cell.note)) if cell.note else (_plain(cell.text),)

    def sort_key(row: BidRow) -> int:
        try:
            price_pence = typed_price(row.cells[field].text)
        except Refusal:
            return -2
        return -1 if price_pence is None else price_pence

    meaning = _MEANINGS.get(field, "")
    return Column(heading, sample, lines, sort_key, is_figure=True, field=field, meaning=meaning)


def cmu_columns(auction: Auction) -> list[Column]:
    return [
        Column(
            "CMU",
            "Moorside battery · new build",
            lambda row: (_plain(row.cmu.cmu_id), StyledText(description(row.cmu))),
            lambda row: row.cmu.cmu_id.casefold(),
            is_fixed=True,
            is_bold=True,
        ),
        Column(
            "Status",
            "Maker / Maker",
            lambda row: (_plain(status_text(row.cmu)),),
            lambda row: status_text(row.cmu),
            is_fixed=True,
            meaning="A Price Maker may exit at any price up to the Price Cap. A Price Taker may "
            "exit only at or below the Price Taker Threshold.",
        ),
        Column(
            "MW",
            "1,000.000",
            lambda row: (_plain(megawatts(row.cmu.capacity_kw, unit=False)),),
            lambda row: row.cmu.capacity_kw,
            is_fixed=True,
            is_figure=True,
        ),
        Column(
            "Years",
            "Years",
            lambda row: (_plain(str(opening_term(auction, row.cmu))),),
            lambda row: row.cmu.years,
            is_fixed=True,
            is_figure=True,
        ),
    ]


def price_columns() -> list[Column]:
    return [typed_column(PRICE_HEADINGS[field], field) for field in PriceField]


STATE_COLUMN = Column(
    "What happens",
    "Waiting for the server to confirm",
    lambda row: (row.state, row.detail),
    lambda row: (-row.state.tone.value, row.state.text, row.detail.text),
    is_bold=True,
    states=(
        "Telephoned, no receipt yet",
        "Taken back, no answer yet",
        "Left in round 12 (estimate)",
    ),
)


def bid_columns(auction: Auction) -> list[Column]:
    return [*cmu_columns(auction), *price_columns(), STATE_COLUMN]
