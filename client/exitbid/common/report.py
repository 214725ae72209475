"""A table of plain values, for the screen and for export."""

from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from exitbid_engine.amounts import mw_text, price_text

Value = str | int | Decimal | None


@dataclass(frozen=True, slots=True)
class Report:
    """A titled table of plain values, to show or to export."""

    title: str
    header: tuple[str, ...]
    rows: list[tuple[Value, ...]]

    def write(self, path: Path) -> None:
        from exitbid.files.exports import write_table

        write_table(path, self.header, self.rows, self.title)


def money(pence: int | None) -> Decimal | None:
    return None if pence is None else Decimal(price_text(pence))


def mw(capacity_kw: int) -> Decimal:
    return Decimal(mw_text(capacity_kw))
