"""The published prices, targets and volumes of real GB auctions."""

import tomllib
from dataclasses import dataclass
from functools import cache

from exitbid_engine.amounts import parse_capacity, parse_price
from exitbid_resources import FOLDER

CREDIT = "Source: National Energy System Operator (NESO). Prices are not indexed."
"""To show wherever these figures are shown."""


@dataclass(frozen=True, slots=True)
class PastAuction:
    """One real GB auction's published price, target and awarded capacity."""

    kind: str
    """`T-4`, `T-3`, `T-1`, or `TR` for the Transitional Arrangements."""
    delivery_year: str
    """`2027/28`"""
    price_pence: int
    target_kw: int
    awarded_kw: int

    @property
    def name(self) -> str:
        return f"{self.kind} for {self.delivery_year}"

    @property
    def first_year(self) -> int:
        """The year in which delivery starts, for a chart's axis."""
        return int(self.delivery_year[:4])


@cache
def past_auctions() -> tuple[PastAuction, ...]:
    """In order of Delivery Year. An auction that has no result is not listed."""
    rows = tomllib.loads((FOLDER / "past_auctions.toml").read_text("utf-8"))["auctions"]
    return tuple(
        PastAuction(
            row["kind"],
            row["delivery_year"],
            parse_price(row["price"]),
            parse_capacity(row["target_mw"]),
            parse_capacity(row["awarded_mw"]),
        )
        for row in rows
    )
