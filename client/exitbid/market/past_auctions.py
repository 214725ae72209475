"""The published prices, targets and volumes of real GB auctions."""

from dataclasses import dataclass
from functools import cache

from exitbid.common.report import Report, Value, money, mw
from exitbid.files import shipped
from exitbid.files.auctions import load_auction
from exitbid_engine.agreements.months import year_text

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
    entered_kw: int | None = None
    surplus_kw: int | None = None
    """What entered, less the volume at the Price Cap."""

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
    return tuple(
        PastAuction(
            shipped.kind_of(key),
            year_text(shipped.first_year(key)),
            outcome.price_pence,
            outcome.target_kw,
            outcome.awarded_kw,
            outcome.entered_kw,
            outcome.entered_kw and outcome.entered_kw - load_auction(key).volume_at_cap_kw,
        )
        for key in shipped.all_keys()
        if (outcome := shipped.outcome(key))
    )


def results_report() -> Report:
    header = ("Auction", "Price £/kW", "Target MW", "Awarded MW", "Entered MW", "Surplus MW")
    rows: list[tuple[Value, ...]] = [
        (
            each.name,
            money(each.price_pence),
            mw(each.target_kw),
            mw(each.awarded_kw),
            *(None if kw is None else mw(kw) for kw in (each.entered_kw, each.surplus_kw)),
        )
        for each in reversed(past_auctions())
    ]
    return Report("NESO’s results of past auctions", header, rows)
