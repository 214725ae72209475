"""A table of plain values, for the screen and for export."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum, auto

from exitbid_engine.amounts import mw_text, price_text

Value = str | int | Decimal | None


class ColumnKey(Enum):
    """A column of a report that code needs to find."""

    RECEIPT = auto()
    CMU = auto()
    ONE_YEAR_PRICE = auto()


@dataclass(frozen=True, slots=True)
class Report:
    """A titled table of plain values, to show or to export."""

    title: str
    header: tuple[str, ...]
    rows: list[tuple[Value, ...]]
    places: Mapping[ColumnKey, int] = field(default_factory=dict)
    """Where the columns are that code looks up. Headings are for people, and may be reworded."""


def money(pence: int | None) -> Decimal | None:
    return None if pence is None else Decimal(price_text(pence))


def mw(capacity_kw: int) -> Decimal:
    return Decimal(mw_text(capacity_kw))
