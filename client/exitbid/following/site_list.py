"""Sets the official site's own list of bids, pasted or saved, beside the planned ones."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from exitbid.common.report import Report, Value
from exitbid.files.bids import BID_TABLE, BadBids, BidFile, checked_bids
from exitbid.files.errors import Fault, FileError
from exitbid.files.reading import NO_HEADINGS, Choices
from exitbid.files.sources import Source
from exitbid.following.items import Item
from exitbid.formats.gb.bid_text import prices_text
from exitbid_engine.gb.auction import Auction
from exitbid_engine.gb.bids import NO_BID, Bid, PriceField
from exitbid_engine.gb.cmus import Cmu

SAME, DIFFERS, UNREAD, ABSENT = "As planned", "DIFFERS", "Not read", "Not in the list"

_GAP = re.compile(r"[,;\s]+")
_PASTED = "The list"
_MOST_CHARACTERS = 1_000_000


@dataclass(frozen=True, slots=True)
class SiteList:
    """The bids read from the official site's own list, and the rows that could not be read."""

    table: BidFile
    faults: tuple[Fault, ...] = ()
    """Of the rows that are not in the table."""


@dataclass(frozen=True, slots=True)
class Comparison:
    """The official site's list of bids, set beside the planned ones."""

    report: Report
    bids: Mapping[str, Bid]
    """What the site holds for each CMU that the list speaks for."""


def read_site_list(source: Path | Source | str, auction: Auction, cmus: Sequence[Cmu]) -> SiteList:
    """From a file, or from pasted text. Raises `FileError` if none of it can be read."""
    try:
        pasted = pasted_list(source, cmus) if isinstance(source, str) else source
        return SiteList(checked_bids(pasted, auction, cmus))
    except BadBids as bad:
        return SiteList(bad.table, bad.faults)


def pasted_list(text: str, cmus: Sequence[Cmu]) -> Source:
    """Lines of an id and one price are Exit Bids. Any other list must say what its columns are."""
    if len(text) > _MOST_CHARACTERS:
        raise FileError(Fault(_PASTED, "It is far too long. Copy only the table of your bids."))
    ids = {cmu.cmu_id.casefold() for cmu in cmus}
    lines = [_GAP.sub(" ", line.strip(), count=1).split() for line in text.splitlines()]
    firsts = {words[0].casefold() for words in lines if words}
    if ids.isdisjoint(firsts) or max(map(len, lines)) > 2 or any(map(BID_TABLE.column_of, firsts)):
        return Source.pasted(text, _PASTED)
    if any(len(words) == 1 for words in lines):
        message = "A line has no price. Give each CMU its exit price, or 0 for none."
        raise FileError(Fault(_PASTED, message))
    choices = Choices(heading_row=NO_HEADINGS, columns={"A": "cmu_id", "B": PriceField.EXIT.value})
    tabbed = "\n".join(["sep=\t", *map("\t".join, lines)])
    return Source.pasted(tabbed, _PASTED).choosing(choices)


def compare(items: Sequence[Item], listed: SiteList, *, is_whole: bool) -> Comparison:
    """If the list `is_whole`, a CMU that it leaves out has no bid."""
    rows: list[tuple[Value, ...]] = []
    bids = {}
    unread = {fault.cmu_id for fault in listed.faults}
    for item in items:
        cmu_id, planned = item.cmu.cmu_id, prices_text(item.bid)
        bid = listed.table.bids.get(cmu_id)
        # A row that could not be read may be this CMU's, under a misspelt id.
        if bid is None and (listed.faults or not is_whole):
            if cmu_id in unread or {item.bid, item.on_site} != {NO_BID}:
                rows.append((cmu_id, UNREAD if cmu_id in unread else ABSENT, planned, ""))
            continue
        bids[cmu_id] = held = _held(item, bid or NO_BID, listed.table.fields)
        rows.append((cmu_id, _verdict(item, held, listed.table.fields), planned, prices_text(held)))
    rows.sort(key=lambda row: row[1] == SAME)
    return Comparison(Report("Comparison", ("CMU", "Result", "Planned", "On the site"), rows), bids)


def _held(item: Item, listed: Bid, fields: Sequence[PriceField]) -> Bid:
    """A price that the list has no column for stays as it was ticked."""
    held = item.on_site
    for field in fields:
        # A list may show no bid as £0.00.
        is_none = not (listed.price(field) or item.bid.price(field))
        held = held.with_price(field, (item.bid if is_none else listed).price(field))
    return held


def _verdict(item: Item, held: Bid, fields: Sequence[PriceField]) -> str:
    planned = item.bid
    if any(held.price(field) != planned.price(field) for field in fields):
        return DIFFERS
    unlisted = (field for field in PriceField if field not in fields)
    return SAME if all(planned.price(f) is None for f in unlisted) else "Partly listed"
