"""Brings many rows into the CMU table: pasted, imported or copied from another auction."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace

from exitbid.company.cmu_list import counting_repeats, id_key, list_of, rows_of
from exitbid.company.cmu_reading import CmuRules, ParsedCmu, RowState, read_row
from exitbid.company.cmu_rows import BLANK, CmuRow
from exitbid.company.filing import entering
from exitbid.company.model import Company, CompanyAuction
from exitbid_engine.gb.auction import Auction


@dataclass(frozen=True, slots=True)
class Arrival:
    """What one incoming row becomes."""

    row: CmuRow
    reading: ParsedCmu
    before: CmuRow | None
    """The row that it changes. None if it is new."""


@dataclass(frozen=True, slots=True)
class Merge:
    """The table with the incoming rows in it. No row is dropped."""

    rows: tuple[CmuRow, ...]
    arrivals: tuple[Arrival, ...]

    @property
    def added(self) -> int:
        return sum(each.before is None for each in self.arrivals)

    @property
    def changed(self) -> int:
        return sum(each.before not in (None, each.row) for each in self.arrivals)

    @property
    def not_ready(self) -> int:
        return sum(each.reading.state is not RowState.READY for each in self.arrivals)


def merge(rows: Sequence[CmuRow], incoming: Iterable[CmuRow], rules: CmuRules) -> Merge:
    """A row with a known id changes what it states. An id that comes twice stands twice."""
    merged, pairs = list(rows), []
    places = {id_key(row): place for place, row in enumerate(rows) if row.cmu_id}
    for row in incoming:
        place = places.pop(id_key(row), None)
        before = None if place is None else rows[place]
        new = row if before is None else _updated(before, row)
        if place is None:
            merged.append(new)
        else:
            merged[place] = new
        pairs.append((new, before))
    ids = Counter(map(id_key, merged))
    arrivals = (
        Arrival(new, counting_repeats(new, read_row(new, rules), ids), before)
        for new, before in pairs
    )
    return Merge(tuple(merged), tuple(arrivals))


def copied_rows(source: CompanyAuction, present: Sequence[CmuRow]) -> list[CmuRow]:
    """Those that are not here yet. A typed de-rated MW is marked as the other auction's."""
    here, name = {id_key(row) for row in present}, source.auction.name
    rows = (row for row in rows_of(source) if id_key(row) not in here)
    return [
        replace(row, copied_from=(row.copied_from or name) if row.derated_mw else "", lottery=None)
        for row in rows
    ]


def with_rows_in(company: Company, auction: Auction, rows: Iterable[CmuRow]) -> Company:
    """Merged into the company's auction of that name, which is added if it has none."""
    named = (each for each in company.auctions if each.auction.name == auction.name)
    entered = next(named, None) or entering(auction)
    cmus = list_of(entered)
    cmus.replace_all(merge(cmus.rows, rows, cmus.rules).rows)
    return company.with_auction(cmus.snapshot()(entered))


def _updated(old: CmuRow, new: CmuRow) -> CmuRow:
    values = {field.name: getattr(new, field.name) for field in fields(new)}
    stated = {name: value for name, value in values.items() if value != getattr(BLANK, name)}
    if new.derated_mw:
        stated["copied_from"] = new.copied_from
    # Plans know a CMU by its id as it is spelt here.
    stated["cmu_id"] = old.cmu_id
    return replace(old, **stated)
