"""Adds up an auction's field, from a register, typed totals or the published result."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum, auto

from exitbid.common.report import Report, Value, mw
from exitbid.files.cmu_table import CmuTable
from exitbid.market.assumptions import technology_of
from exitbid.market.field_totals import FieldTotals
from exitbid.market.volumes import default_volume_kw
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.cmus import Cmu, Kind

CLASS_NAMES = {
    Kind.EXISTING: "Existing",
    Kind.INTERCONNECTOR: "Interconnectors",
    Kind.REFURBISHING: "Refurbishing",
    Kind.DSR: "DSR",
    Kind.NEW_BUILD: "New build",
}
NOT_STATED = "Class not stated"


class FieldSource(Enum):
    """Where the size of a field comes from."""

    FILE = auto()
    TYPED = auto()
    PUBLISHED = auto()


@dataclass(frozen=True, slots=True)
class FieldPart:
    """One class or technology in a field, or the whole of it. None is not known."""

    name: str
    capacity_kw: int
    my_kw: int
    conditional_kw: int | None = None
    cmu_count: int | None = None


@dataclass(frozen=True, slots=True)
class FieldSummary:
    """Who is in an auction, by capacity. Each of its two lists adds up to the whole."""

    source: FieldSource
    whole: FieldPart
    surplus_kw: int
    """Over the volume at the Price Cap. Negative for a shortfall."""
    by_class: tuple[FieldPart, ...]
    by_technology: tuple[FieldPart, ...] = ()
    """Largest first. Empty without a file."""

    def percent(self, capacity_kw: int) -> Decimal:
        return round(Decimal(100 * capacity_kw) / self.whole.capacity_kw, 1)

    def report(self) -> Report:
        header = ("By", "Part", "CMUs", "MW", "% of the field", "Yours MW", "Conditional MW")
        groups = {"Class": self.by_class, "Technology": self.by_technology, "": (self.whole,)}
        rows: list[tuple[Value, ...]] = [
            (
                by,
                part.name,
                part.cmu_count,
                mw(part.capacity_kw),
                self.percent(part.capacity_kw),
                mw(part.my_kw),
                None if part.conditional_kw is None else mw(part.conditional_kw),
            )
            for by, parts in groups.items()
            for part in parts
        ]
        return Report("The field", header, rows)


def summarise_field(
    auction: Auction, mine: Sequence[Cmu], table: CmuTable | None, totals: FieldTotals | None
) -> FieldSummary | None:
    """From the first that there is of a file, typed totals and a past auction's real volume."""
    if table:
        return _of_table(auction, mine, table)
    if totals:
        return _of_totals(auction, mine, totals, FieldSource.TYPED)
    if published_kw := default_volume_kw(auction, mine):
        return _of_totals(auction, mine, FieldTotals(published_kw), FieldSource.PUBLISHED)
    return None


def _of_table(auction: Auction, mine: Sequence[Cmu], table: CmuTable) -> FieldSummary:
    # My own table is the better word on my CMUs, and has those that the file lacks.
    my_ids = {cmu.cmu_id for cmu in mine}
    cmus = [*mine, *(cmu for cmu in table.cmus if cmu.cmu_id not in my_ids)]
    unstated, conditional = table.kind_assumed - my_ids, table.conditional

    def part(name: str, members: Collection[Cmu]) -> FieldPart:
        def within(ids: Collection[str]) -> int:
            return _sum_kw(cmu for cmu in members if cmu.cmu_id in ids)

        conditional_kw = None if conditional is None else within(conditional)
        return FieldPart(name, _sum_kw(members), within(my_ids), conditional_kw, len(members))

    def parts(name_of: Callable[[Cmu], str]) -> list[FieldPart]:
        groups = defaultdict(list)
        for cmu in cmus:
            groups[name_of(cmu)].append(cmu)
        return [part(name, members) for name, members in groups.items()]

    order = [*CLASS_NAMES.values(), NOT_STATED]
    classes = parts(lambda cmu: NOT_STATED if cmu.cmu_id in unstated else CLASS_NAMES[cmu.kind])
    technologies = parts(lambda cmu: technology_of(cmu).value)
    return FieldSummary(
        FieldSource.FILE,
        part("In all", cmus),
        _sum_kw(cmus) - auction.volume_at_cap_kw,
        tuple(sorted(classes, key=lambda each: order.index(each.name))),
        tuple(sorted(technologies, key=lambda each: (-each.capacity_kw, each.name))),
    )


def _of_totals(
    auction: Auction, mine: Sequence[Cmu], totals: FieldTotals, source: FieldSource
) -> FieldSummary:
    known = totals.by_kind_kw
    classes = [
        FieldPart(name, known[kind], _sum_kw(cmu for cmu in mine if cmu.kind is kind))
        for kind, name in CLASS_NAMES.items()
        if known.get(kind)
    ]
    if (rest_kw := totals.total_kw - sum(known.values())) > 0:
        my_rest_kw = _sum_kw(cmu for cmu in mine if cmu.kind not in known)
        classes.append(FieldPart(NOT_STATED if classes else "All classes", rest_kw, my_rest_kw))
    whole = FieldPart("In all", totals.total_kw, _sum_kw(mine), totals.conditional_kw)
    return FieldSummary(source, whole, totals.total_kw - auction.volume_at_cap_kw, tuple(classes))


def _sum_kw(cmus: Iterable[Cmu]) -> int:
    return sum(cmu.capacity_kw for cmu in cmus)
