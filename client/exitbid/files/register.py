"""Reads one auction's CMUs from NESO's Capacity Market Register."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from exitbid.files.cmu_table import TOTAL_ROW, CmuTable, LeftOut, is_total
from exitbid.files.errors import Fault, FileError, printable
from exitbid.files.headers import Layout
from exitbid.files.numerals import parse_whole_number
from exitbid.files.rows import Table, TableRow
from exitbid.files.spelling import key
from exitbid_engine.amounts import parse_capacity
from exitbid_engine.gb.cmus import Cmu, Kind, PreRefurbStatus, cmu_problems

_COLUMNS = (
    _AUCTION := "Auction Name",
    _ID := "CMU ID",
    _APPLICANT := "Name of Applicant",
    _PARENT := "Parent Company",
    _NAME := "CM Unit Name",
    _CATEGORY := "CM Unit Category",
    _TECHNOLOGY := "CMU Technology",
    _FUEL := "Primary Fuel Type",
    _DECISION := "Pre Qualification Decision",
    _OPT_OUT := "Opt Out Status",
    _CONFIRMED := "CMU confirmed entry into Auction",
    _DE_RATED := "De Rated Capacity",
    _DSR := "DSR Bidding Capacity",
    _PRE := "Pre Refurbishing De Rated Capacity",
    _POST := "Post Refurbishing De Rated Capacity",
    _PRE_STATUS := "Pre Refurbishing CMU Status",
    _PRE_BIDDING := "Pre Refurbishment Bidding Status",
    _TERM := "Duration of Capacity Agreement in First Bidding Round",
    _LONGEST_TERM := "Maximum Obligation Period",
)
# Headings are compared without punctuation, so this is the spelling of 2025 too.
REGISTER = Layout(
    "NESO's register",
    columns=dict.fromkeys(_COLUMNS, ()),
    required=[[_ID], [_DE_RATED]],
    numeric=[_DE_RATED, _DSR, _PRE, _POST],
    unit="MW",
    capacities=[_DE_RATED, _DSR, _PRE, _POST],
    own=[name for name in _COLUMNS if name not in (_ID, _DE_RATED, _PARENT)],
)

_KINDS = {
    "interconnector": Kind.INTERCONNECTOR,
    "refurbish": Kind.REFURBISHING,
    "dsr": Kind.DSR,
    "newbuild": Kind.NEW_BUILD,
    "existing": Kind.EXISTING,
}
_QUALIFIED = ("prequalified", "conditionallyprequalified")
_OPTED_OUT = ("optout", "optedout")
_NOT_APPLICABLE = {"n/a", "na", "-"}
_NAME_PARTS = re.compile(r"\bt-?[0-9]\b|[0-9]{4}(?:[-/][0-9]{2}\b)?|[^\W_]+")


class SeveralAuctions(FileError):
    """The file holds several auctions, and the name given, if any, does not pick one."""

    def __init__(self, file: str, names: Iterable[str], cause: str, option: str = "") -> None:
        self.names, self.cause = tuple(sorted(names, reverse=True)), cause
        how = f" with {option}," if option else ""
        super().__init__(Fault(file, f"{cause} Choose one{how} by a part of its name."))

    def __str__(self) -> str:
        return "\n  ".join([super().__str__(), *map(printable, self.names)])


@dataclass(slots=True)
class _Entry:
    cmu: Cmu
    row: int
    confirmed: bool
    kind_stated: bool
    conditional: bool


class _Standing(NamedTuple):
    why_not: str = ""
    confirmed: bool = False
    conditional: bool = False


def read_register(table: Table, auction_name: str | None) -> CmuTable:
    by_auction: dict[str, list[TableRow]] = {}
    for row in table.rows:
        by_auction.setdefault(row.text(_AUCTION), []).append(row)
    # A note or a total in the first column is no auction.
    names = [name for name, rows in by_auction.items() if name and any(r.text(_ID) for r in rows)]
    chosen = choose_auction(table.file, names, auction_name)
    entries, left_out = [], []
    for name in by_auction.keys() - set(names) - {chosen or ""}:
        reason = "It names no auction, or no CMU."
        left_out += [LeftOut(row.text(_ID), row.number, reason) for row in by_auction[name]]
    for name in set(names) - {chosen}:
        table.reading.left_out |= {row.number: "another auction’s" for row in by_auction[name]}
    has_decisions = table.has(_DECISION)
    for row in by_auction.get(chosen or "", []):
        row.cmu_id = row.text(_ID)
        if row.cmu_id and not is_total(row.cmu_id):
            decision = row.text(_DECISION) if has_decisions else None
            standing = _standing(row.text(_OPT_OUT), decision, row.text(_CONFIRMED))
            outcome = standing.why_not or _entry(row, standing)
        else:
            outcome = TOTAL_ROW if row.cmu_id else "It has no CMU ID."
        if isinstance(outcome, str):
            left_out.append(LeftOut(row.cmu_id, row.number, outcome))
        else:
            entries.append(outcome)
    kept = _once_each(entries, left_out)
    conditional = frozenset(entry.cmu.cmu_id for entry in kept if entry.conditional)
    return CmuTable(
        tuple(entry.cmu for entry in kept),
        tuple(sorted(left_out, key=lambda left: left.row)),
        frozenset(entry.cmu.cmu_id for entry in kept),
        frozenset(entry.cmu.cmu_id for entry in kept if not entry.kind_stated),
        chosen,
        table.file,
        conditional if table.has(_DECISION) else None,
    )


def choose_auction(file: str, names: list[str], wanted: str | None) -> str | None:
    if not names or not (wanted := (wanted or "").strip()):
        if len(names) > 1:
            raise SeveralAuctions(file, names, f"It holds {len(names)} auctions.")
        return names[0] if names else None
    folded = wanted.casefold()
    matches = (
        [name for name in names if name.casefold() == folded]
        or [name for name in names if folded in name.casefold()]
        or [name for name in names if _parts(wanted) and _parts(wanted) <= _parts(name)]
    )
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise SeveralAuctions(file, matches, f"{len(matches)} auctions match “{wanted}”.")
    raise SeveralAuctions(file, names, f"No auction in it matches “{wanted}”.")


def _parts(name: str) -> set[str]:
    """Lets `T-4 2028/29` and `t-4-2028-29` stand for `2028-29 (T-4) Four Year Ahead…`."""
    parts = set(map(key, _NAME_PARTS.findall(name.casefold())))
    return parts | {part[:4] for part in parts if part.isdigit()}


@lru_cache(maxsize=256)
def _standing(opt_out: str, decision: str | None, confirmed: str) -> _Standing:
    if key(opt_out).startswith(_OPTED_OUT):
        return _Standing("It opted out.")
    if decision is not None and not key(decision).startswith(_QUALIFIED):
        said = f"“{decision}”" if decision else "blank"
        return _Standing(f"It did not prequalify: the decision is {said}.")
    if key(confirmed) in ("no", "n", "false"):
        return _Standing("It did not confirm entry into the auction.")
    return _Standing("", key(confirmed) == "yes", "condition" in key(decision or ""))


def _entry(row: TableRow, standing: _Standing) -> _Entry | str:
    """The row's CMU, or why it has none."""
    de_rated_kw, dsr_kw = row.amount(_DE_RATED, _kw), row.amount(_DSR, _kw)
    pre_kw, post_kw = row.amount(_PRE, _kw), row.amount(_POST, _kw)
    category, technology = key(row.text(_CATEGORY)), row.text(_TECHNOLOGY) or row.text(_FUEL)
    stated = Kind.REFURBISHING if post_kw else _kind(category, technology)
    kind = stated or Kind.EXISTING
    cmu = Cmu(
        row.cmu_id or "",
        (post_kw or de_rated_kw or 0) if dsr_kw is None else dsr_kw,
        kind,
        kind.price_maker_by_default or "newbuild" in category or "refurbish" in category,
        row.amount(_TERM, _years) or row.amount(_LONGEST_TERM, _years) or 1,
        company=row.text(_APPLICANT),
        parent_company=row.text(_PARENT),
        name=row.text(_NAME),
        technology=technology,
    )
    if kind is Kind.REFURBISHING:
        cmu = _refurbishing(row, cmu, pre_kw)
    if not cmu.capacity_kw:
        return "It has no de-rated capacity above 0 MW."
    if problems := cmu_problems(cmu):
        return " ".join(problem.message for problem in problems)
    return _Entry(cmu, row.number, standing.confirmed, stated is not None, standing.conditional)


@lru_cache(maxsize=256)
def _kind(category: str, technology: str) -> Kind | None:
    named = next((kind for word, kind in _KINDS.items() if word in category), None)
    return named or {"dsr": Kind.DSR, "interconnector": Kind.INTERCONNECTOR}.get(key(technology))


def _refurbishing(row: TableRow, cmu: Cmu, pre_kw: int | None) -> Cmu:
    bidding = key(row.text(_PRE_BIDDING))
    if pre_kw and bidding.startswith("pre") and "post" not in bidding:
        return replace(cmu, capacity_kw=pre_kw, kind=Kind.EXISTING, price_maker=False, years=1)
    opted_out = key(row.text(_PRE_STATUS)).startswith(_OPTED_OUT) or bidding.startswith("post")
    status = PreRefurbStatus.OPT_OUT if opted_out or not pre_kw else PreRefurbStatus.TAKER
    return replace(cmu, pre_refurb_kw=pre_kw or None, pre_refurb_status=status)


def _kw(text: str) -> int | None:
    return None if text.lower() in _NOT_APPLICABLE else parse_capacity(text)


@lru_cache(maxsize=32)
def _years(text: str) -> int | None:
    return None if text.lower() in _NOT_APPLICABLE else parse_whole_number(text)


def _once_each(entries: list[_Entry], left_out: list[LeftOut]) -> list[_Entry]:
    """Of rows with one id, keeps the one that confirmed entry, then the larger, then the first."""
    kept: dict[str, _Entry] = {}
    for entry in sorted(entries, key=lambda e: (not e.confirmed, -e.cmu.capacity_kw, -e.cmu.years)):
        other = kept.setdefault(entry.cmu.cmu_id, entry)
        if other is not entry:
            how = "the same" if other.cmu == entry.cmu else "different"
            reason = f"It stands twice, with {how} details. Row {other.row} is used."
            left_out.append(LeftOut(entry.cmu.cmu_id, entry.row, reason))
    return sorted(kept.values(), key=lambda entry: entry.row)
